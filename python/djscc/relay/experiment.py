# SPDX-License-Identifier: GPL-3.0-or-later
"""The relay system as something to sweep."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar, Mapping

from .._analysis import bpsk_capacity
from .._relay import markov_model, relay_scheme, relay_trial
from ..analysis.bisection import bisect
from ..analysis.experiment import MODELS, Experiment, Trial
from .location import relay_location

INTERLEAVERS = ("spread", "random")
PE_ESTIMATES = ("likelihood", "published", "known")


@dataclass(frozen=True)
class RelayExperiment(Experiment):
    """Source, relay and destination, swept over the direct link's Es/N0.

    By default the destination is told nothing. `published()` gives the paper's settings.
    """

    system: ClassVar[str] = "relay"

    location: str = "B"
    """See `relay_location`."""
    p1: float = 0.9
    p2: float = 0.9
    table: tuple[float, ...] = ()
    """With `segments`, a source for `markov_model.from_table` in place of p1 and p2."""
    segments: tuple[int, ...] = ()
    frame_bits: int = 10000
    source_doping: int = 1
    relay_doping: int = 16
    feedback: int = 0o3
    forward: int = 0o2
    crc: bool = False
    interleavers: str = "spread"
    fading_bits: int = 0
    model: str = "learn"
    """Whether the decoders "learn" the source, are told it ("known"), or "ignore" it."""
    pe: str = "likelihood"
    """Whether pe is estimated by "likelihood" or as "published", or is "known"."""
    iterations: int = 100
    vertical_iterations: int = 1
    relay_iterations: int = 1

    def __post_init__(self) -> None:
        self._settle(model=MODELS, pe=PE_ESTIMATES, interleavers=INTERLEAVERS)
        self._set("location", relay_location(self.location).name)

    @classmethod
    def published(cls, location: str = "B", **changes: Any) -> "RelayExperiment":
        """The paper's doping, interleavers, schedule and estimator; the source known."""
        source_doping, relay_doping = relay_location(location).published_doping
        settings = dict(source_doping=source_doping, relay_doping=relay_doping,
                        interleavers="random", model="known", pe="published",
                        iterations=50, vertical_iterations=5)
        return cls(location, **(settings | changes))  # type: ignore[arg-type]

    def source(self) -> markov_model:
        """The source's `markov_model`."""
        if self.table:
            return markov_model.from_table(self.table, self.segments)
        return markov_model(self.p1, self.p2)

    def scheme(self) -> relay_scheme:
        """The `relay_scheme` that the three stations share."""
        return relay_scheme(self.frame_bits, self.source_doping, self.relay_doping,
                            feedback=self.feedback, forward=self.forward, crc=self.crc,
                            interleavers=self.interleavers)

    def trial(self, point: float) -> Trial:
        source = self.source()
        told = {"learn": None, "known": source, "ignore": markov_model.memoryless()}
        return relay_trial(
            self.scheme(), source, direct_db=point,
            relayed_db=relay_location(self.location).relayed_snrs(point),
            fading_bits=self.fading_bits, relay_iterations=self.relay_iterations,
            relay_model=told[self.model] if self.relay_iterations > 1 else None,
            model=told[self.model], iterations=self.iterations,
            vertical_iterations=self.vertical_iterations,
            estimator="published" if self.pe == "published" else "likelihood",
            known_pe=self.pe == "known", order=source.order)

    def limit(self) -> float | None:
        """The SNR at which two symbols a bit carry just the source's entropy.

        That must hold into the destination, and out of the source to both receivers.
        """
        entropy = self.source().entropy
        if self.fading_bits or entropy == 0:
            return None
        return bisect(lambda db: 2 * self._capacity(db) >= entropy, 20, -100, steps=21)

    def bits_per_channel_use(self) -> float:
        """The source's rate. Eb is what the direct link brings, without the relay's."""
        return self.frame_bits / self.scheme().coded_bits

    def _capacity(self, snr_db: float) -> float:
        relayed = relay_location(self.location).relayed_snrs(snr_db)
        if relayed is None:
            return bpsk_capacity(snr_db)
        to_both = 10 * math.log10(10 ** (snr_db / 10) + 10 ** (relayed[0] / 10))
        return min(bpsk_capacity(to_both),
                   bpsk_capacity(snr_db) + bpsk_capacity(relayed[1]))

    def extra_rates(self, totals: Mapping[str, int]) -> dict[str, float]:
        rates = {"mean_iterations": totals["iterations"] / max(1, totals["frames"])}
        if self.location != "none":
            rates["relay_ber"] = totals["relay_bit_errors"] / max(1, totals["bits"])
        return rates
