"""EXIT curves of the two halves of the variable-length code's joint decoder."""

import math
from typing import Any, Callable

import numpy as np

from .._core import awgn_channel
from .._vlc import symbol_source, vlc_channel_decoder, vlc_encoder, vlc_source_decoder
from .exit_curves import MAX_BITS, ExitCurve, exit_curve, seed_for
from .tally import check_count


def _draw_frames(scheme: Any, bits: int, seed: int) -> np.ndarray:
    """Rows of symbols whose codewords have about `bits` bits in all."""
    length = scheme.frame_symbols
    frame_bits = length * scheme.code.mean_length(scheme.model.probabilities)
    frames = math.ceil(check_count("bits", bits, 100, MAX_BITS) / frame_bits)
    source = symbol_source(scheme.model, seed_for(seed, "source"), frame_symbols=length)
    return source.generate(frames * length).reshape(frames, length)


def _curve_of_frames(decode: Callable[[int, np.ndarray], np.ndarray],
                     frames: list[np.ndarray], **options: Any) -> ExitCurve:
    """The curve of `decode(index, prior)` over frames of unequal lengths."""
    starts = np.cumsum([frame.size for frame in frames])[:-1]
    return exit_curve(
        lambda priors: np.concatenate(
            [decode(*numbered) for numbered in enumerate(np.split(priors, starts))]),
        np.concatenate(frames), **options)


def vlc_source_exit_curve(scheme: Any, known_length: bool = True, *, model: Any = None,
                          points: int = 21, priors: str = "gaussian", bits: int = 50_000,
                          seed: int = 1) -> ExitCurve:
    """The curve of the source decoder, the outer one, on symbols from `scheme.model`.

    `known_length` and `model` are the decoder's. With the true model and long frames the
    area is 1 - entropy rate / mean codeword length.
    """
    decoder = vlc_source_decoder(scheme, known_length, model=model)
    frames = [scheme.code.encode(symbols) for symbols in _draw_frames(scheme, bits, seed)]
    return _curve_of_frames(lambda _, prior: decoder.decode(prior), frames,
                            points=points, priors=priors, seed=seed)


def vlc_channel_exit_curve(scheme: Any, snr_db: float, *, points: int = 21,
                           priors: str = "gaussian", bits: int = 50_000,
                           seed: int = 1) -> ExitCurve:
    """The curve of the channel code's decoder, the inner one.

    Its output includes the systematic bits' own LLRs, as the source decoder gets them.
    The area is the channel's capacity over the code's rate, or less near 1.
    """
    encoder, decoder = vlc_encoder(scheme), vlc_channel_decoder(scheme)
    channel = awgn_channel(snr_db, seed_for(seed, "channel"))
    symbols = _draw_frames(scheme, bits, seed)
    heard = [channel.transmit(encoder.encode(frame)) for frame in symbols]
    return _curve_of_frames(lambda index, prior: decoder.decode(heard[index], prior),
                            [scheme.code.encode(frame) for frame in symbols],
                            points=points, priors=priors, seed=seed)
