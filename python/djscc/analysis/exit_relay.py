"""EXIT curves and planes of the relay system's decoders."""

from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

from .._core import awgn_channel, bsc_channel, convolutional_code
from .._relay import (accumulator, accumulator_decoder, fc_updater, markov_model,
                      markov_source, super_trellis_decoder)
from .exit_curves import MAX_BITS, ExitCurve, exit_curve, information_grid, seed_for
from .information import knowledge, prior_llrs
from .tally import check_count


@dataclass(frozen=True, eq=False)
class ExitPlane:
    """An outer decoder's output for each `prior[i]` and `other[j]`, as arrays [i, j].

    `prior` and `extrinsic` are about the coded bits. `other` is what the other link knows
    of its own copy of the information bits, and `handed_on` what this decoder tells it.
    """

    prior: np.ndarray
    other: np.ndarray
    extrinsic: np.ndarray
    handed_on: np.ndarray


def _draw(model: Any, bits: int, seed: int) -> np.ndarray:
    source = markov_source(model or markov_model.memoryless(), seed_for(seed, "source"))
    return source.generate(check_count("bits", bits, 100, MAX_BITS))


def outer_code(model: Any, feedback: int, forward: int, bits: int,
               seed: int) -> tuple[np.ndarray, np.ndarray, Any]:
    """A frame, its coded bits and their decoder."""
    sent = _draw(model, bits, seed)
    return (sent, convolutional_code.rsc(feedback, forward).encode(sent),
            super_trellis_decoder(sent.size, model, feedback, forward))


def inner_code(doping: int, bits: int, seed: int) -> tuple[np.ndarray, Callable]:
    """A frame, and a function from the SNR and its priors to its extrinsic LLRs."""
    inner = _draw(None, bits, seed)
    sent = accumulator(doping).encode(inner)
    decoder = accumulator_decoder(inner.size, doping)
    noise = seed_for(seed, "channel")
    return inner, lambda snr_db, prior: decoder.decode(
        awgn_channel(snr_db, noise).transmit(sent), prior)


def outer_exit_curve(model: Any = None, *, feedback: int = 0o3, forward: int = 0o2,
                     points: int = 21, priors: str = "gaussian", bits: int = 100_000,
                     seed: int = 1) -> ExitCurve:
    """The curve of the RSC decoder on its coded bits, over `bits` information bits.

    Given a `markov_model`, the decoder runs on the super trellis. The area under the
    curve is 1 - model.entropy / 2: exactly for erasure priors, nearly for Gaussian ones.
    """
    _, coded, decoder = outer_code(model, feedback, forward, bits, seed)
    return exit_curve(lambda prior: decoder.decode(prior).coded_extrinsic, coded,
                      points=points, priors=priors, seed=seed)


def accumulator_exit_curve(snr_db: float, doping: int = 1, *, points: int = 21,
                           priors: str = "gaussian", bits: int = 100_000,
                           seed: int = 1) -> ExitCurve:
    """The curve of the doped accumulator's decoder. Its area is near the capacity."""
    inner, decode = inner_code(doping, bits, seed)
    return exit_curve(lambda prior: decode(snr_db, prior), inner, points=points,
                      priors=priors, seed=seed)


def outer_exit_plane(model: Any, pe: float, *, feedback: int = 0o3, forward: int = 0o2,
                     points: int = 11, priors: str = "gaussian", bits: int = 50_000,
                     seed: int = 1) -> ExitPlane:
    """The outer decoder's plane when the other link's copy is wrong with probability pe.

    With `model` None it is the plane of the relay link's decoder.
    """
    sent, coded, decoder = outer_code(model, feedback, forward, bits, seed)
    fc = fc_updater(sent.size, pe)
    copy = (bsc_channel(pe, seed_for(seed, "errors")).transmit(sent) > 0
            if pe < 0.5 else _draw(None, bits, seed_for(seed, "errors")))
    grid = information_grid(check_count("points", points, 2, 101))
    noise = seed_for(seed, "other")
    from_other = [fc.update(prior_llrs(copy, known, noise, kind=priors))[0]
                  for known in grid]
    measured = np.empty((2, grid.size, grid.size))
    for i, known in enumerate(grid):
        prior = prior_llrs(coded, known, seed_for(seed, "prior"), kind=priors)
        for j, other in enumerate(from_other):
            result = decoder.decode(prior, other)
            measured[:, i, j] = (knowledge(result.coded_extrinsic, coded),
                                 knowledge(result.extrinsic, sent))
    return ExitPlane(grid, grid, *measured)
