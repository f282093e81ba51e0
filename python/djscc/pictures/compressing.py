# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending a picture's pixels, beside compressing it first and sending the file.

Every SNR here is that at which the pixels would take the same energy in all. A file of
half their size is thus really sent 3 dB stronger, in half the time.
"""

import io
import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Callable, Mapping, Sequence

import numpy as np
from PIL import Image, features

from ..analysis.figures import COLOURS, literal
from ..relay import markov_model
from .picture import Picture
from .tiles import TileLayout
from .transmission import Link, send_picture

if TYPE_CHECKING:
    from matplotlib.axes import Axes

STEP_DB = 0.05
FIXED_QUALITY = 90

_LOSSLESS: dict[str, dict[str, Any]] = {
    "png": {"optimize": True},
    "webp": {"lossless": True, "quality": 100, "method": 6, "exact": True}}
_WEBP_MAX_SIDE, _JPEG_MAX_SIDE = 16383, 65500
_HIGHEST_DB, _LOWEST_DB = 10, -40


def _saved(picture: Picture, kind: str, **options: Any) -> bytes:
    content = io.BytesIO()
    picture.image().save(content, kind, **options)
    return content.getvalue()


def lossless_files(picture: Picture) -> dict[str, bytes]:
    """The smallest PNG that Pillow makes, and the WebP if that can hold the picture."""
    has_webp = (features.check("webp") and picture.depth <= 8
                and max(picture.samples.shape[:2]) <= _WEBP_MAX_SIDE)
    return {kind: _saved(picture, kind, **options) for kind, options in _LOSSLESS.items()
            if kind == "png" or has_webp}


def _lowest(works: Callable[[float], bool], guess: float) -> float | None:
    """The lowest SNR that works, on a grid, found by bisection."""
    low, high = _LOWEST_DB / STEP_DB - 1, math.inf
    at, stride = round(guess / STEP_DB), 8
    while high - low > 1:
        if at * STEP_DB > _HIGHEST_DB:
            return None
        if works(at * STEP_DB):
            high, at = at, at - stride
        else:
            low, at = at, at + stride
        stride *= 2
        if not low < at < high:
            at = int((low + high) // 2)
    return round(high * STEP_DB, 2)


@dataclass(frozen=True)
class Contest:
    """One picture on one link, whose own SNR is not used."""

    picture: Picture
    layout: TileLayout
    link: Link

    def received(self, snr_db: float) -> Picture:
        return send_picture(self.picture, self.layout, replace(self.link, snr_db=snr_db),
                            receivers=["both"])["both"]

    def threshold(self, guess: float) -> float | None:
        """The lowest SNR at which no pixel is wrong."""
        return _lowest(
            lambda snr_db: not self.received(snr_db).wrong_pixels(self.picture), guess)

    def share_of(self, file_bytes: int) -> float:
        """A file's size over that of the pixels as they are sent."""
        return 8 * file_bytes / (self.layout.frames * self.layout.frame_bits)

    def file_threshold(self, content: bytes) -> float | None:
        """The same for a file, as random bits in frames that may be as long."""
        column = Picture(np.frombuffer(content, np.uint8).reshape(-1, 1, 1), 8)
        contest = Contest(column, TileLayout.of(column, self.layout.most_frame_bits),
                          replace(self.link, model=markov_model.memoryless()))
        snr_db = contest.threshold(-8.5)
        saving_db = -10 * math.log10(self.share_of(len(content)))
        return None if snr_db is None else snr_db - saving_db

    def jpegs(self, png_bytes: int, png_db: float) -> dict[int, tuple[float, float]]:
        """For each quality, the threshold and the PSNR. Nothing if no JPEG can hold it.

        The thresholds are scaled from the PNG's by size, which flatters the short files.
        """
        height, width, channels = self.picture.samples.shape
        has_alpha = channels % 2 == 0
        if self.picture.depth != 8 or has_alpha or max(height, width) > _JPEG_MAX_SIDE:
            return {}
        found = {}
        for quality in range(1, 101):
            content = _saved(self.picture, "jpeg", quality=quality, optimize=True,
                             subsampling=0 if quality > FIXED_QUALITY else 2)
            with Image.open(io.BytesIO(content)) as image:
                lossy = Picture(np.asarray(image).reshape(height, width, channels), 8)
            found[quality] = (png_db + 10 * math.log10(len(content) / png_bytes),
                              lossy.psnr(self.picture))
        return found


def draw_quality(axes: "Axes", name: str, snrs: Sequence[float], psnrs: Sequence[float],
                 thresholds: Mapping[str, float | None],
                 jpegs: Mapping[int, tuple[float, float]]) -> None:
    """PSNR against SNR. A line along the top is a whole picture, and along the bottom a
    file that is lost."""
    lossy = [50, *psnrs, *(psnr for _, psnr in jpegs.values())]
    top = 10 * math.ceil(max(psnr for psnr in lossy if psnr < math.inf) / 10) + 5
    left, right = snrs[0], snrs[-1]
    ours, *others = COLOURS
    whole = thresholds["pixels"] or right
    lost = [(snr, min(psnr, top)) for snr, psnr in zip(snrs, psnrs) if snr < whole]
    edge = [(whole, lost[-1][1])] if lost else []
    axes.plot(*zip(*lost, *edge, (whole, top), (max(whole, right), top)), color=ours,
              linewidth=3, label="pixels")

    steps = {kind.upper().replace("WEBP", "lossless WebP"): (snr_db, float(top))
             for kind, snr_db in thresholds.items() if kind != "pixels" and snr_db}
    if jpegs:
        steps[f"JPEG of quality {FIXED_QUALITY}"] = jpegs[FIXED_QUALITY]
    for (label, (snr_db, psnr)), colour in zip(steps.items(), others):
        axes.plot([min(left, snr_db), snr_db, snr_db, max(right, snr_db)],
                  [0, 0, min(psnr, top), min(psnr, top)], color=colour, label=label)
    if jpegs:
        axes.plot(*zip(*sorted(jpegs.values())), "k:",
                  label="JPEG, told the SNR beforehand")
    axes.set(xlim=(left, right), ylim=(-1, top + 2), ylabel="PSNR (dB)",
             xlabel="Es/N0 at which the pixels take this energy (dB)")
    axes.set_yticks([*range(0, top - 5, 10), top],
                    ["lost", *map(str, range(10, top - 5, 10)), "whole"])
    axes.set_title(literal(name), parse_math=True)
