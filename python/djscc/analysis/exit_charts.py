"""Whole EXIT charts, as `djscc exit` and `djscc reproduce` make them."""

from dataclasses import dataclass, field
from typing import Any, Iterator, Sequence

import numpy as np

from .._analysis import bpsk_capacity
from .exit_curves import ExitCurve
from .exit_plots import draw_chart, draw_planes
from .exit_relay import (ExitPlane, accumulator_exit_curve, outer_exit_curve,
                         outer_exit_plane)
from .exit_vlc import vlc_channel_exit_curve, vlc_source_exit_curve
from .figures import literal
from .tally import Row

WITH_MEMORY, WITHOUT_MEMORY = "with source memory", "without source memory"


@dataclass
class Chart:
    """One panel: curves or planes by label, and the areas that theory gives them."""

    title: str
    inner: dict[str, ExitCurve] = field(default_factory=dict)
    outer: dict[str, ExitCurve] = field(default_factory=dict)
    planes: dict[str, ExitPlane] = field(default_factory=dict)
    theory: dict[str, float] = field(default_factory=dict)
    trajectory: Sequence[Row] = ()
    link: str = "source"

    def points(self) -> Iterator[Row]:
        for label, curve in (self.inner | self.outer).items():
            for prior, extrinsic in zip(curve.prior.tolist(), curve.extrinsic.tolist()):
                yield {"curve": label, "prior": prior, "extrinsic": extrinsic}
        for label, plane in self.planes.items():
            for (i, j), extrinsic in np.ndenumerate(plane.extrinsic):
                yield {"curve": label, "prior": float(plane.prior[i]),
                       "other": float(plane.other[j]), "extrinsic": float(extrinsic),
                       "handed_on": float(plane.handed_on[i, j])}

    def areas(self) -> Iterator[Row]:
        for label, curve in (self.inner | self.outer).items():
            yield {"curve": label, "area": curve.area, "theory": self.theory.get(label)}

    def draw(self, figure: Any, *place: int) -> None:
        """Draws it at a Matplotlib subplot position."""
        axes = figure.add_subplot(*place, projection="3d" if self.planes else None)
        if self.planes:
            draw_planes(axes, self.planes, next(iter(self.inner.values()), None),
                        self.trajectory, self.link)
        else:
            draw_chart(axes, self.inner, self.outer, self.trajectory)
        axes.set_title(literal(self.title))


def _add_accumulator(chart: Chart, snr_db: float, doping: int, name: str,
                     **options: Any) -> None:
    label = f"{name}, doping {doping}, {round(snr_db, 2):g} dB"
    chart.inner[label] = accumulator_exit_curve(snr_db, doping, **options)
    chart.theory[label] = bpsk_capacity(snr_db)


def _code_of(scheme: Any) -> dict[str, Any]:
    return {"feedback": scheme.feedback, "forward": scheme.forward}


def link_chart(scheme: Any, model: Any, snr_db: float, **options: Any) -> Chart:
    """One link without a relay. `options` go to each curve's function."""
    chart = Chart(f"No relay, source entropy {model.entropy:.3f}")
    _add_accumulator(chart, snr_db, scheme.source_doping, "accumulator", **options)
    for label, known in ((WITH_MEMORY, model), (WITHOUT_MEMORY, None)):
        chart.outer[label] = outer_exit_curve(known, **_code_of(scheme), **options)
        chart.theory[label] = 1 - (known.entropy if known else 1) / 2
    return chart


def plane_chart(scheme: Any, model: Any, pe: float, **options: Any) -> Chart:
    """The source link's outer decoder for a relay with the error rate `pe`."""
    return Chart(f"pe = {pe:g}, source entropy {model.entropy:.3f}", planes={
        label: outer_exit_plane(known, pe, **_code_of(scheme), **options)
        for label, known in ((WITH_MEMORY, model), (WITHOUT_MEMORY, None))})


def relay_charts(scheme: Any, model: Any, snrs: tuple[float, float],
                 trajectory: Sequence[Row], **options: Any) -> list[Chart]:
    """Both links into the destination, at the error rate of the trajectory's relay."""
    pe = min(trajectory[0]["relay_ber"], 0.5)
    charts = []
    for link, known, doping, snr_db in (("source", model, scheme.source_doping, snrs[0]),
                                        ("relay", None, scheme.relay_doping, snrs[1])):
        chart = Chart(f"The {link}'s link at {round(snr_db, 2):g} dB, pe = {pe:.3g}",
                      trajectory=trajectory, link=link)
        chart.planes[f"outer decoder of the {link}'s link"] = outer_exit_plane(
            known, pe, **_code_of(scheme), **options)
        _add_accumulator(chart, snr_db, doping, f"{link}'s accumulator", **options)
        charts.append(chart)
    return charts


def vlc_chart(scheme: Any, snr_db: float, **options: Any) -> Chart:
    """The source decoder with all, some and none of the source's side information."""
    model = scheme.model
    length = scheme.code.mean_length(model.probabilities)
    chart = Chart(f"{scheme.frame_symbols} symbols a frame, {length:.2f} bits a symbol")
    chart.inner[f"channel decoder, {round(snr_db, 2):g} dB"] = vlc_channel_exit_curve(
        scheme, snr_db, **options)
    for label, known_length, known, entropy in (
            (f"{WITH_MEMORY}, N known", True, None, model.entropy_rate),
            (WITH_MEMORY, False, None, model.entropy_rate),
            (WITHOUT_MEMORY, False, model.memoryless(), model.entropy)):
        chart.outer[label] = vlc_source_exit_curve(scheme, known_length, model=known,
                                                   **options)
        chart.theory[label] = 1 - entropy / length
    return chart
