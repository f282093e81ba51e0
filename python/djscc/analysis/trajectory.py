"""Follows one real frame through the destination's stages, round by round."""

from typing import Any

import numpy as np

from .._core import awgn_channel
from .._relay import (accumulator_decoder, fc_updater, markov_model, markov_source,
                      relay_codec, source_encoder, super_trellis_decoder)
from ..relay.location import Location, relay_location
from .exit_curves import seed_for
from .information import knowledge
from .tally import Row, check_count


class _Link:
    """One link's two decoders, with the truth that their outputs are measured against."""

    def __init__(self, scheme: Any, bits: np.ndarray, llrs: np.ndarray, doping: int,
                 interleaver: Any, model: Any) -> None:
        self.bits, self._coded = bits, scheme.code.encode(bits)
        self._llrs, self._interleaver = llrs, interleaver
        self._inner = accumulator_decoder(llrs.size, doping)
        self._outer = super_trellis_decoder(bits.size, model, scheme.feedback,
                                            scheme.forward)
        self._from_inner = np.zeros(llrs.size, np.float32)
        self.result: Any = None

    def inner_pass(self) -> None:
        prior = (None if self.result is None
                 else self._interleaver.interleave(self.result.coded_extrinsic))
        self._from_inner = self._interleaver.deinterleave(
            self._inner.decode(self._llrs, prior))

    def outer_pass(self, prior: np.ndarray | None = None) -> None:
        self.result = self._outer.decode(self._from_inner, prior)

    def measure(self, name: str) -> Row:
        return {f"{name}_prior": knowledge(self._from_inner, self._coded),
                f"{name}_extrinsic": knowledge(self.result.coded_extrinsic, self._coded)}


class _Exchange:
    """The vertical iteration between two links, with its estimate of pe."""

    def __init__(self, source: _Link, relay: _Link, cross: Any, pe: float | None,
                 estimator: str) -> None:
        self._source, self._relay, self._cross = source, relay, cross
        self._estimate = None if pe is not None else fc_updater(
            source.bits.size, estimator=estimator)
        self._evidence = "posterior" if estimator == "published" else "extrinsic"
        self.pe = 0.5 if pe is None else pe
        self._from_relay = np.zeros(source.bits.size, np.float32)

    def _fc(self, llrs: np.ndarray) -> np.ndarray:
        return fc_updater(llrs.size, self.pe).update(llrs)[0]

    def run(self) -> None:
        source, relay, cross = self._source, self._relay, self._cross
        if relay.result is not None:
            self._from_relay = relay.result.extrinsic
        source.outer_pass(self._fc(cross.deinterleave(self._from_relay)))
        relay.outer_pass(self._fc(cross.interleave(source.result.extrinsic)))
        if self._estimate is not None:
            self.pe = min(0.5, self._estimate.update(
                cross.interleave(getattr(source.result, self._evidence)),
                getattr(relay.result, self._evidence))[1])

    def measure(self) -> Row:
        source, relay = self._source, self._relay
        return {"pe": self.pe, "source_other": knowledge(self._from_relay, relay.bits),
                "relay_other": knowledge(source.result.extrinsic, source.bits)}


def relay_trajectory(scheme: Any, model: Any, snr_db: float,
                     location: str | float | Location | None = None, *,
                     pe: float | None = None, estimator: str = "likelihood",
                     iterations: int = 100, vertical_iterations: int = 1,
                     seed: int = 1) -> list[Row]:
    """Decodes one simulated frame, and returns a row of measurements for each round.

    The decoder knows `model`; None is a memoryless source. A row holds `ber` and, for the
    source link, the outer decoder's `source_prior` and `source_extrinsic` information on
    its coded bits. With a relay it also holds `source_other`, what the other link knew of
    its own information bits; the same three for `relay_`; the `pe` in use and the true
    `relay_ber`. The rounds end once the source link has converged.
    """
    if scheme.crc:
        raise ValueError("the scheme has a CRC; a trajectory needs one without")
    check_count("vertical_iterations", vertical_iterations, 1, 100)

    def heard(bits: np.ndarray, link_db: float, link: str) -> np.ndarray:
        return awgn_channel(link_db, seed_for(seed, link)).transmit(bits)

    bits = markov_source(model or markov_model.memoryless(),
                         seed_for(seed, "source")).generate(scheme.frame_bits)
    sent = source_encoder(scheme).encode(bits)
    links = {"source": _Link(scheme, bits, heard(sent, snr_db, "direct"),
                             scheme.source_doping, scheme.source_interleaver, model)}
    exchange = None
    if snrs := relay_location(location).relayed_snrs(snr_db):
        relayed = relay_codec(scheme).forward(heard(sent, snrs[0], "to relay"))
        links["relay"] = _Link(scheme, scheme.cross_interleaver.interleave(relayed.bits),
                               heard(relayed.coded, snrs[1], "from relay"),
                               scheme.relay_doping, scheme.relay_interleaver, None)
        exchange = _Exchange(links["source"], links["relay"], scheme.cross_interleaver,
                             pe, estimator)

    rows: list[Row] = []
    for number in range(1, check_count("iterations", iterations, 1, 10_000) + 1):
        row: Row = {"round": number}
        for link in links.values():
            link.inner_pass()
        if exchange is None:
            links["source"].outer_pass()
        else:
            for _ in range(vertical_iterations):
                exchange.run()
            row |= exchange.measure()
            row["relay_ber"] = float(np.mean(relayed.bits != bits))
        for name, link in links.items():
            row |= link.measure(name)
        row["ber"] = float(np.mean((links["source"].result.posterior > 0) != bits))
        rows.append(row)
        if row["ber"] == 0 and row["source_extrinsic"] > 0.999:
            break
    return rows
