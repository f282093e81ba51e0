# SPDX-License-Identifier: GPL-3.0-or-later
"""The EXIT chart of a matched code, from density evolution by sampling.

A population of bits and edges is shuffled afresh in every round, so no message is assumed
Gaussian. Each round gives one point of each link's two curves. With two links these are
the curves along the path that decoding takes, and they end where it stalls.
"""

import numpy as np

from .._core import awgn_channel
from .._relay import (accumulator, accumulator_decoder, markov_model, markov_source,
                      matched_code, super_trellis_decoder)
from ..analysis.exit_charts import Chart
from ..analysis.exit_curves import ExitCurve, seed_for
from ..analysis.information import knowledge

_BITS = 40000
_MOST_ROUNDS = 200


class _Link:
    """Messages are kept for each edge, as LLRs of its bit."""

    def __init__(self, degrees: np.ndarray, single_share: float, snr_db: float,
                 seed: int) -> None:
        self.bit_of = np.repeat(np.arange(degrees.size), degrees)
        self.to_bits = np.zeros(self.bit_of.size, np.float32)
        self.points: list[tuple[float, float]] = []
        self._random = np.random.default_rng(seed)
        self._channel = awgn_channel(snr_db, seed)
        self._decoder = accumulator_decoder(self.bit_of.size)
        checks = 2 * degrees.size
        singles = min(max(round(single_share * checks), 2 * checks - self.bit_of.size),
                      checks - 1)
        shared = np.linspace(0, max(0, self.bit_of.size - singles), checks - singles + 1)
        sizes = np.concatenate([np.ones(singles), np.diff(np.rint(shared))]).astype(int)
        self._ends = np.minimum(np.cumsum(self._random.permutation(sizes)),
                                self.bit_of.size) - 1

    def sums(self) -> np.ndarray:
        return np.bincount(self.bit_of, self.to_bits, _BITS)

    def round(self, bits: np.ndarray, totals: np.ndarray) -> None:
        order = self._random.permutation(self.bit_of.size)
        inputs = bits[self.bit_of[order]]
        prior = (totals[self.bit_of] - self.to_bits)[order]
        heard = np.zeros(order.size, np.float32)
        sums = accumulator().encode(inputs)
        heard[self._ends] = self._channel.transmit(sums[self._ends])
        self.to_bits[order] = extrinsic = self._decoder.decode(heard, prior)
        self.points.append((knowledge(prior, inputs), knowledge(extrinsic, inputs)))

    def chart(self, title: str) -> Chart:
        prior, extrinsic = np.array(self.points).T
        return Chart(title, {"checks and accumulator": ExitCurve(prior, extrinsic)},
                     {"bits and source": ExitCurve(extrinsic[:-1], prior[1:])})


def matched_exit_charts(code: matched_code, model: markov_model, snr_db: float,
                        relay_snr_db: float | None = None, seed: int = 1) -> list[Chart]:
    """A chart for the source's link and, given its Es/N0, one for a relay's parity."""
    if model.segments:
        raise ValueError("the model has segments; a chart needs one without")
    classes = np.array(code.classes)
    random = np.random.default_rng(seed)
    dealt = classes[random.permutation(
        np.repeat(np.arange(len(classes)), classes[:, 2] * _BITS // 1000))]
    links = {f"The source's link at {snr_db:.2f} dB": _Link(
        dealt[:, 0], code.single_checks[0] / 1000, snr_db, seed_for(seed, "direct"))}
    if relay_snr_db is not None:
        side = 0 if code.is_one_link else 1
        links[f"The relay's link at {relay_snr_db:.2f} dB"] = _Link(
            dealt[:, side], code.single_checks[side] / 1000, relay_snr_db,
            seed_for(seed, "from relay"))
    bits = markov_source(model, seed).generate(_BITS)
    source = super_trellis_decoder(_BITS, model)
    erased = np.zeros(2 * _BITS, np.float32)
    for _ in range(_MOST_ROUNDS):
        heard = np.sum([link.sums() for link in links.values()], axis=0)
        totals = heard + source.decode(erased, heard).extrinsic
        for link in links.values():
            link.round(bits, totals)
        progress = [sum(point) for point in next(iter(links.values())).points]
        if progress[-1] > 1.998 or (len(progress) > 20
                                    and progress[-1] < progress[-20] + 0.002):
            break
    return [link.chart(title) for title, link in links.items()]
