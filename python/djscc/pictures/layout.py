# SPDX-License-Identifier: GPL-3.0-or-later
"""The order in which a picture's bits fill frames."""

import math
from dataclasses import dataclass
from typing import Iterator

import numpy as np

from .._core import checked_choice
from .picture import MAX_PIXELS, Picture

LAYOUTS = ("mixed", "published")

RUN = 64
"""Pixels of a column that stay together in the mixed layout."""


def dealt_out(pieces: int, frames: int) -> np.ndarray:
    """The pieces of each frame. Numbers from `pieces` on only fill the last round.

    They are dealt out like cards. Each round starts a golden section further on, so that
    no frame keeps to one height in the picture.
    """
    rounds = np.arange(math.ceil(pieces / frames))
    starts = rounds * frames * 618034 // 1000000
    return rounds * frames + (np.arange(frames)[:, np.newaxis] + starts) % frames


def check_frame_bits(most_frame_bits: int, planes: int) -> None:
    if most_frame_bits < RUN * planes:
        raise ValueError(f"frame_bits is {most_frame_bits}; it must be at least "
                         f"{RUN * planes} for this picture")


@dataclass(frozen=True)
class PictureLayout:
    """Cuts pictures of one shape into equal frames, and joins them again.

    "mixed" makes every frame equally compressible. A frame takes short runs of columns
    from all over the picture and holds all their Gray-coded bit planes, highest first,
    each a segment with statistics of its own.

    "published" sends plane after plane, column by column, in plain binary. The frames of
    the lowest planes are then pure noise, and need as much power as random data.
    """

    height: int
    width: int
    channels: int
    depth: int
    kind: str = "mixed"
    most_frame_bits: int = 65536
    """Frames are as long as this, or a little shorter so that they come out even."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", checked_choice("layout", self.kind, LAYOUTS))
        if not (min(self.height, self.width) > 0 and self._pixels <= MAX_PIXELS):
            raise ValueError(f"the size is {self.width} x {self.height}; it must have "
                             f"from 1 to {MAX_PIXELS:,} pixels")
        most_channels = {1: 1, 8: 4, 16: 1}.get(self.depth, 0)
        if not 1 <= self.channels <= most_channels:
            raise ValueError(
                f"no picture has {self.channels} channels of {self.depth} bits")
        check_frame_bits(self.most_frame_bits, self.planes)

    @classmethod
    def of(cls, picture: Picture, kind: str = "mixed",
           most_frame_bits: int = 65536) -> "PictureLayout":
        height, width, channels = picture.samples.shape
        return cls(height, width, channels, picture.depth, kind, most_frame_bits)

    @property
    def planes(self) -> int:
        return self.channels * self.depth

    @property
    def frame_bits(self) -> int:
        """A multiple of 8."""
        if self.kind == "published":
            return self.most_frame_bits // 8 * 8
        return math.ceil(self._runs / self.frames) * RUN * self.planes

    @property
    def frames(self) -> int:
        if self.kind == "published":
            return math.ceil(self._pixels * self.planes / self.frame_bits)
        return math.ceil(self._runs / (self.most_frame_bits // (RUN * self.planes)))

    @property
    def segments(self) -> list[int]:
        """The lengths of the parts of a frame that want a model each."""
        if self.kind == "published":
            return []
        return [self.frame_bits // self.planes] * self.planes

    def pack(self, picture: Picture) -> np.ndarray:
        """A row of bytes for each frame, highest bit first. Zeros fill what is left."""
        pixels = picture.samples.transpose(1, 0, 2).reshape(-1, self.channels)
        if self.kind == "published":
            bits = np.zeros(self.frames * self.frame_bits, np.uint8)
            planes = bits[:self._pixels * self.planes].reshape(self.planes, -1)
            for plane, channel, shift in self._each_plane():
                planes[plane] = pixels[:, channel] >> shift & 1
            return np.packbits(bits).reshape(self.frames, -1)

        order = dealt_out(self._runs, self.frames)
        filling = order.size * RUN - self._pixels
        runs = np.pad(pixels ^ pixels >> 1, ((0, filling), (0, 0)))
        dealt = runs.reshape(-1, RUN, self.channels)[order]
        packed = np.empty((self.frames, self.planes, order.shape[1] * RUN // 8), np.uint8)
        for plane, channel, shift in self._each_plane():
            bits = (dealt[..., channel] >> shift & 1).reshape(self.frames, -1)
            packed[:, plane] = np.packbits(bits, axis=1)
        return packed.reshape(self.frames, -1)

    def unpack(self, frames: np.ndarray) -> Picture:
        """Undoes `pack`."""
        dtype = np.uint16 if self.depth > 8 else np.uint8
        if self.kind == "published":
            planes = np.unpackbits(frames, count=self._pixels * self.planes).reshape(
                self.planes, -1)
        else:
            order = dealt_out(self._runs, self.frames)
            dealt = frames.reshape(self.frames, self.planes, -1, RUN // 8)
            planes = np.empty((self.planes, order.size, RUN // 8), np.uint8)
            planes[:, order] = dealt.transpose(1, 0, 2, 3)

        pixels = np.zeros((self._pixels, self.channels), dtype)
        for plane, channel, _ in self._each_plane():
            bits = planes[plane]
            if self.kind == "mixed":  # a Gray-coded bit says whether to repeat the last
                bits = np.unpackbits(bits, count=self._pixels) ^ pixels[:, channel] & 1
            pixels[:, channel] = pixels[:, channel] << 1 | bits
        samples = pixels.reshape(self.width, self.height, -1).transpose(1, 0, 2)
        return Picture(np.ascontiguousarray(samples), self.depth)

    @property
    def _pixels(self) -> int:
        return self.height * self.width

    @property
    def _runs(self) -> int:
        return math.ceil(self._pixels / RUN)

    def _each_plane(self) -> Iterator[tuple[int, int, int]]:
        """(plane, channel, shift), from each channel's highest bit to its lowest."""
        for plane in range(self.planes):
            yield plane, plane // self.depth, self.depth - 1 - plane % self.depth
