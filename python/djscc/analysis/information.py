"""Measuring the information in LLRs, and making LLRs that hold a given amount."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._analysis import bpsk_limit

PRIORS = ("gaussian", "erasure")

_CERTAIN_SNR_DB = 20.0


def _histogram(llrs: ArrayLike, bits: ArrayLike) -> np.ndarray:
    """Counts, with a row for each bin and a column for each value of the bit.

    The bins follow the LLRs' own scale, and are narrowest near 0, where the two
    distributions overlap.
    """
    values, truth = np.asarray(llrs, float), np.asarray(bits)
    if values.shape != truth.shape or not truth.size:
        raise ValueError(f"llrs has the shape {values.shape} and bits {truth.shape}; "
                         "they must be equal and not empty")
    if not ((truth == 0) | (truth == 1)).all():
        raise ValueError("bits must hold only 0 and 1")
    values = np.nan_to_num(values.ravel(), posinf=1e30, neginf=-1e30)
    sizes = np.abs(values[values != 0])
    scale = np.median(sizes) if sizes.size else 1.0
    half = max(2, round(1.5 * values.size ** (1 / 3)))
    warped = np.arcsinh(8 * np.clip(values, -16 * scale, 16 * scale) / scale)
    bins = np.rint(warped * (half / math.asinh(128))).astype(int) + half
    return np.bincount(2 * bins + truth.ravel().astype(int),
                       minlength=4 * half + 2).reshape(-1, 2)


def _entropy(counts: np.ndarray) -> float:
    """The entropy of a histogram in bits, with Miller's correction of its bias."""
    shares = counts[counts > 0] / counts.sum()
    bias = (shares.size - 1) / (2 * counts.sum())
    return float((bias - shares @ np.log(shares)) / math.log(2))


def _doubt(counts: np.ndarray) -> float:
    """The entropy of the bit once its bin is known."""
    return _entropy(counts) - _entropy(counts.sum(axis=1))


def mutual_information(llrs: ArrayLike, bits: ArrayLike) -> float:
    """The mutual information of LLRs and their bits, in bits, by histogram.

    It does not take the LLRs at their word: scaling them changes nothing.
    """
    counts = _histogram(llrs, bits)
    return min(max(_entropy(counts.sum(axis=0)) - _doubt(counts), 0.0), 1.0)


def knowledge(llrs: ArrayLike, bits: ArrayLike) -> float:
    """1 - H(bit | LLR), which EXIT charts plot.

    For uniform bits it is the mutual information. For others it also holds their bias,
    which a source decoder knows and passes on.
    """
    return min(max(1 - _doubt(_histogram(llrs, bits)), 0.0), 1.0)


def prior_llrs(bits: ArrayLike, information: float, seed: int = 1,
               kind: str = "gaussian") -> np.ndarray:
    """LLRs that hold `information` about each uniform bit.

    "gaussian" ones are the usual model of what a decoder is told. "erasure" ones are
    certain or 0; the area theorem is exact for them.
    """
    if kind not in PRIORS:
        raise ValueError(f"kind is {kind!r}; it must be one of {', '.join(PRIORS)}")
    if not 0 <= information <= 1:
        raise ValueError(f"information is {information}; it must be from 0 to 1")
    if kind == "erasure" or information == 0:
        certain = _core.bsc_channel(0).transmit(bits)
        is_known = np.random.default_rng(seed).random(certain.shape) < information
        return np.where(is_known, certain, np.float32(0))
    snr_db = np.clip(bpsk_limit(information), -200, _CERTAIN_SNR_DB)
    return _core.awgn_channel(snr_db, seed).transmit(bits)
