# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the relays stand, and what that does to their links."""

import math
from dataclasses import dataclass
from typing import Sequence

from .._relay import relay_scheme

PATH_LOSS_EXPONENT = 3.52

_NAMED_POSITIONS = {"B": 0.25, "C": 0.75}


@dataclass(frozen=True)
class Location:
    """A relay's place. The gains are over the direct link, and None without a relay."""

    name: str
    source_relay_db: float | None
    relay_destination_db: float | None
    published_doping: tuple[int, int] = (1, 16)
    """Ks and Kr as the paper chose them."""

    def relayed_snrs(self, snr_db: float) -> tuple[float, float] | None:
        """Es/N0 to and from the relay when the direct link has `snr_db`."""
        if self.source_relay_db is None or self.relay_destination_db is None:
            return None
        return snr_db + self.source_relay_db, snr_db + self.relay_destination_db


def _gain_db(distance: float) -> float:
    return -10 * PATH_LOSS_EXPONENT * math.log10(distance)


Place = str | float | complex | Location | None
"""See `relay_location`. A complex number is a point in the plane."""


def _point(name: str) -> complex:
    try:
        x, _, y = name.partition(",")
        return complex(_NAMED_POSITIONS.get(name) or float(x), float(y) if _ else 0)
    except ValueError:
        return complex(math.nan)


def relay_location(where: Place) -> Location:
    """The location "A" (equidistant), "B", "C", "none", a position on the line, or a
    point "X,Y" in the plane.

    The source is at 0 and the destination at 1. B is 0.25 and C is 0.75.
    """
    if isinstance(where, Location):
        return where
    name = (f"{where.real},{where.imag}" if isinstance(where, complex)
            else str(where).strip().upper())
    if name == "NONE":
        return Location("none", None, None)
    if name == "A":
        return Location("A", 0.0, 0.0, (2, 2))
    point = _point(name)
    if not (abs(point) <= 10 and min(abs(point), abs(1 - point)) >= 0.001):
        raise ValueError(
            f"location is {where!r}; it must be A, B, C, none, or a position X or X,Y "
            "within 10 of the source (0), and at least 0.001 away from it and from the "
            "destination (1)")
    if name not in _NAMED_POSITIONS:
        name = repr(point.real) + (f",{point.imag!r}" if point.imag else "")
    return Location(name, _gain_db(abs(point)), _gain_db(abs(1 - point)))


def relay_locations(where: Place | Sequence[Place], relays: int = 1) -> list[Location]:
    """The places of all relays: from a list, from a text such as "B/0.5,0.3", or from one
    place that `relays` of them share."""
    places: list[Place] = []
    if isinstance(where, str):
        places += where.split("/")
    elif isinstance(where, Sequence):
        places += where
    else:
        places.append(where)
    if not 1 <= relays <= relay_scheme.max_relays:
        raise ValueError(f"relays is {relays}; it must be from 1 to "
                         f"{relay_scheme.max_relays}")
    if len(places) > relay_scheme.max_relays:
        raise ValueError(f"location has {len(places)} places; it may have "
                         f"{relay_scheme.max_relays}")
    if len(places) > 1 and relays not in (1, len(places)):
        raise ValueError(f"location has {len(places)} places, but relays is {relays}")
    found = [relay_location(place) for place in places * (relays // len(places) or 1)]
    return [place for place in found if place.name != "none"]
