# SPDX-License-Identifier: GPL-3.0-or-later
"""The variable-length coded chain as an experiment for sweeps."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar, Mapping

from .._analysis import bpsk_limit
from .._core import convolutional_code
from .._moved import once_took
from .._vlc import (
    gauss_markov_source, quantizer, symbol_model, symbol_source, vlc_scheme, vlc_trial)
from ..analysis.experiment import MODELS, Experiment, Trial
from ..analysis.migration import OLD_VLC_MODELS

SOURCES = ("gauss_markov", "markov")
CODES = ("huffman", "reversible", "fixed")
RECEIVERS = ("joint", "tandem", "uncoded", "product", "two_parent")
READOUTS = ("auto", "state_argmax", "viterbi", "symbol_map")
SCHEDULES = ("woven", "woven_reset", "batch", "batch_reset")

FITTED_SYMBOLS = 4_000_000

_ERRORS = {"ber": ("bit_errors", "bits"), "ser": ("symbol_errors", "symbols"),
           "lev": ("edits", "symbols")}


@once_took(dict, model=("model", "true"))
@dataclass(frozen=True)
class VlcExperiment(Experiment):
    """Frames of a variable-length coded source through a channel code and noise.

    The defaults are the chain of the thesis. The varied setting is Es/N0 for each bit
    sent. Fields without a description are the arguments of `vlc_scheme` and
    `vlc_decoder`, whose `known_length` is True by default.
    """

    system: ClassVar[str] = "vlc"

    frame_symbols: int = 50
    source: str = "gauss_markov"
    """The quantised process itself, or "markov" for symbols drawn from its model."""
    correlation: float = 0.9
    levels: int = 8
    transition_matrix: tuple[Any, ...] | None = None
    """If given, symbols are drawn from this model instead: rows, or matrices of rows."""

    code: str | tuple[str, ...] = "huffman"
    feedback: int = 0o23
    outputs: tuple[int, ...] = (0o23, 0o35)
    """With `feedback`, the arguments of `convolutional_code`."""
    puncturing: tuple[str, ...] | None = None
    terminated: bool = False
    interleaved: bool = True
    fixed_interleaver: bool = False
    """Keeps one permutation, as a real link does, instead of a new one for each frame."""

    fading_bits: int = 0
    """0 for no fading, or the number of bits that share each Rayleigh amplitude."""

    receiver: str = "joint"
    known_length: bool = False
    iterations: int = 4
    readout: str = "auto"
    freeze: float | None = None
    freeze_early: bool = False
    schedule: str = "woven"
    model: str = "known"
    """Whether the decoder is told the source ("known"), has to "learn" it, or decodes as
    if it had no memory ("ignore"). With "support" it knows which transitions occur."""
    order: int | None = None
    """If given, the decoder's model is one of this order, fitted to the source."""
    warm_up: int = 200
    """The uncounted frames on which the decoder learns."""

    def __post_init__(self) -> None:
        self._set("model", OLD_VLC_MODELS.get(str(self.model).lower(), self.model))
        self._settle(source=SOURCES, receiver=RECEIVERS, readout=READOUTS,
                     schedule=SCHEDULES, model=(*MODELS, "support"),
                     **{"code": CODES} if isinstance(self.code, str) else {})
        if self.order is not None and self.model != "known":
            raise ValueError(f"order does not go with the model {self.model!r}")

    def scheme(self) -> vlc_scheme:
        """The `vlc_scheme` of these settings."""
        return _scheme(self)

    def bits_per_symbol(self) -> float:
        """The bits sent for each symbol on average, without a tail."""
        scheme = self.scheme()
        return scheme.code.mean_length(scheme.model.probabilities) / scheme.channel_rate

    @property
    def is_gaussian(self) -> bool:
        """Whether symbols come from the quantised process and not from a model."""
        return self.source == "gauss_markov" and self.transition_matrix is None

    def trial(self, point: float) -> Trial:
        return vlc_trial(
            self.scheme(), known_length=self.known_length,
            model=_decoder_model(self), iterations=self.iterations,
            receiver=self.receiver, readout=self.readout, freeze=self.freeze,
            freeze_early=self.freeze_early, learn=self.model == "learn",
            schedule=self.schedule, snr_db=point,
            correlation=self.correlation if self.is_gaussian else None,
            fading_bits=self.fading_bits, fixed_interleaver=self.fixed_interleaver,
            warm_up=self.warm_up)

    @property
    def error_rates(self) -> Mapping[str, tuple[str, str]]:
        return _ERRORS

    def limit(self) -> float | None:
        """Where the channel's capacity equals the model's entropy for each bit sent."""
        rate = self.scheme().model.entropy_rate / self.bits_per_symbol()
        return bpsk_limit(rate) if self.fading_bits == 0 and 0 < rate < 1 else None

    def bits_per_channel_use(self) -> float:
        """The codewords' bits for each bit sent, without a tail."""
        return self.scheme().channel_rate

    def extra_rates(self, totals: Mapping[str, int]) -> dict[str, float]:
        """SER and Levenshtein rate; all three rates after each iteration; frozen bits."""
        def share(errors: str, items: str) -> float:
            return totals[errors] / max(totals[items], 1)

        rates = {name: share(*_ERRORS[name]) for name in ("ser", "lev")}
        if self.freeze is not None:
            rates["frozen"] = share("frozen_bits", "bits")
        for iteration in range(1, self.iterations + 1) if "edits_2" in totals else ():
            for name, (errors, items) in _ERRORS.items():
                rates[f"{name}_after_{iteration}"] = share(f"{errors}_{iteration}", items)
                rates[f"{name}_{iteration}"] = rates[f"{name}_after_{iteration}"]  # 1.0
        return rates


@lru_cache(maxsize=8)
def _scheme(settings: VlcExperiment) -> vlc_scheme:
    """Cached, since every worker and point needs it and a reversible code is searched."""
    model = (symbol_model.gauss_markov(settings.correlation, settings.levels)
             if settings.transition_matrix is None
             else symbol_model(settings.transition_matrix))
    return vlc_scheme(
        model, settings.frame_symbols, code=settings.code,
        channel_code=convolutional_code(settings.feedback, settings.outputs),
        puncturing=settings.puncturing, terminated=settings.terminated,
        interleaved=settings.interleaved)


@lru_cache(maxsize=8)
def _decoder_model(settings: VlcExperiment) -> "symbol_model | None":
    """The model to decode with, or None for the scheme's."""
    model = settings.scheme().model
    if settings.order is None:
        weaken = {"ignore": model.memoryless, "support": model.support_only}
        return weaken[settings.model]() if settings.model in weaken else None
    if settings.is_gaussian:
        samples = gauss_markov_source(settings.correlation).generate(FITTED_SYMBOLS)
        symbols = quantizer(settings.levels).quantize(samples)
    else:
        symbols = symbol_source(model).generate(FITTED_SYMBOLS)
    return symbol_model.fit(symbols, model.alphabet, order=settings.order)
