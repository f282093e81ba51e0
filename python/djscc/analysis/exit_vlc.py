"""EXIT curves of the two halves of the variable-length code's joint decoder."""

import math
from typing import Any, Callable

import numpy as np

from .._core import awgn_channel
from .._vlc import (symbol_source, vlc_decoder, vlc_encoder, vlc_scheme,
                    vlc_source_decoder)
from .exit_curves import MAX_BITS, ExitCurve, exit_curve, seed_for
from .tally import check_count

_LARGEST_PRIOR = 15.0
"""Certain enough, and small enough to be taken out of a posterior again."""


def _draw_frames(scheme: Any, bits: int, seed: int) -> np.ndarray:
    """Rows of symbols whose codewords have about `bits` bits in all."""
    length = scheme.frame_symbols
    frame_bits = length * scheme.code.mean_length(scheme.model.probabilities)
    frames = math.ceil(check_count("bits", bits, 100, MAX_BITS) / frame_bits)
    source = symbol_source(scheme.model, seed_for(seed, "source"), length)
    return source.generate(frames * length).reshape(frames, length)


def _curve_of_frames(decode: Callable[[int, np.ndarray], np.ndarray],
                     frames: list[np.ndarray], **options: Any) -> ExitCurve:
    """The curve of `decode(index, prior)` over frames of unequal lengths."""
    starts = np.cumsum([frame.size for frame in frames])[:-1]
    return exit_curve(
        lambda priors: np.concatenate(
            [decode(*numbered) for numbered in enumerate(np.split(priors, starts))]),
        np.concatenate(frames), **options)


def vlc_source_exit_curve(scheme: Any, known_length: bool = True, model: Any = None, *,
                          points: int = 21, priors: str = "gaussian", bits: int = 50_000,
                          seed: int = 1) -> ExitCurve:
    """The curve of the source decoder, the outer one, on symbols from `scheme.model`.

    `known_length` and `model` are the decoder's. With the true model and long frames the
    area is 1 - entropy rate / mean codeword length.
    """
    decoder = vlc_source_decoder(scheme, known_length, model)
    frames = [scheme.code.encode(symbols) for symbols in _draw_frames(scheme, bits, seed)]
    return _curve_of_frames(lambda _, prior: decoder.decode(prior), frames,
                            points=points, priors=priors, seed=seed)


def _systematic_places(scheme: Any, bits: int) -> np.ndarray:
    """Where in a coded frame the channel encoder's own input is sent."""
    code = scheme.channel_code
    sent = np.array([np.resize([digit == "1" for digit in pattern], bits)
                     for pattern in scheme.puncturing or ["1"] * len(code.polynomials)]).T
    for output, polynomial in enumerate(code.polynomials):
        if polynomial == code.feedback and sent[:, output].all():
            return (np.cumsum(sent) - 1).reshape(sent.shape)[:, output]
    raise ValueError("the channel code must send every one of its input bits")


def vlc_channel_exit_curve(scheme: Any, snr_db: float, *, points: int = 21,
                           priors: str = "gaussian", bits: int = 50_000,
                           seed: int = 1) -> ExitCurve:
    """The curve of a systematic channel code's decoder, the inner one, without a tail.

    Its output includes the systematic bits' own LLRs, as the source decoder gets them.
    """
    plain = vlc_scheme(scheme.model, scheme.frame_symbols, scheme.code,
                       scheme.channel_code, scheme.puncturing, interleaved=False)
    encoder, channel = vlc_encoder(plain), awgn_channel(snr_db, seed_for(seed, "channel"))
    decoder = vlc_decoder(plain, known_length=False, receiver="tandem")
    symbols = _draw_frames(plain, bits, seed)
    frames = [plain.code.encode(frame) for frame in symbols]
    heard = [channel.transmit(encoder.encode(frame)) for frame in symbols]
    places = _systematic_places(plain, max(frame.size for frame in frames))

    def decode(index: int, prior: np.ndarray) -> np.ndarray:
        # A bit's prior and its systematic LLR enter the trellis as their sum.
        llrs, told = heard[index].copy(), np.clip(prior, -_LARGEST_PRIOR, _LARGEST_PRIOR)
        llrs[places[:prior.size]] += told
        return decoder.decode(llrs).llrs - told

    return _curve_of_frames(decode, frames, points=points, priors=priors, seed=seed)
