# SPDX-License-Identifier: GPL-3.0-or-later
"""The layout for the model of pixels: whole samples, in tiles."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Iterable, Iterator

import numpy as np

from ..relay import sample_model
from .layout import check_frame_bits, dealt_out
from .picture import Picture

_TILE_WIDTH, _TILE_PIXELS, _TILES_IN_A_FRAME = 64, 4096, 16
_MAX_WIDTH = 1 << 16


def _even_cut(length: int, most: int) -> int:
    """The size of the fewest equal parts of at most `most` that cover `length`."""
    return math.ceil(length / math.ceil(length / most))


@dataclass(frozen=True)
class TileLayout:
    """Cuts pictures of one shape into equal frames of samples, and joins them again.

    A picture that fits in a frame is one tile. Otherwise a frame takes tiles from all
    over it, so that all frames are about as compressible. Give the decoder `model`.
    """

    format_version: ClassVar[int] = 2

    height: int
    width: int
    channels: int
    depth: int
    most_frame_bits: int = 1 << 20
    """Frames are as long as this, or shorter so that they come out even."""

    def __post_init__(self) -> None:
        if min(self.height, self.width) < 1:
            raise ValueError(f"the size is {self.width} x {self.height}; it has no pixel")
        sample_model(self.depth, self.channels)  # refuses what it cannot hold
        check_frame_bits(self.most_frame_bits, self.planes)

    @classmethod
    def of(cls, picture: Picture, most_frame_bits: int = 1 << 20) -> "TileLayout":
        height, width, channels = picture.samples.shape
        return cls(height, width, channels, picture.depth, most_frame_bits)

    @property
    def planes(self) -> int:
        return self.channels * self.depth

    @cached_property
    def tile(self) -> tuple[int, int]:
        """Its height and width. A row holds whole bytes, and a tile at least eight."""
        step = 8 // math.gcd(8, self.planes)
        most_pixels = self.most_frame_bits // self.planes
        height, width = self.height, math.ceil(self.width / step) * step
        if height * width > most_pixels or width > _MAX_WIDTH:
            width = math.ceil(_even_cut(width, _TILE_WIDTH) / step) * step
            pixels = min(_TILE_PIXELS, most_pixels // _TILES_IN_A_FRAME)
            height = _even_cut(height, max(1, pixels // width))
        return max(height, math.ceil(64 / (width * self.planes))), width

    @property
    def frames(self) -> int:
        return math.ceil(self._tiles / max(1, self.most_frame_bits // self._tile_bits))

    @property
    def frame_bits(self) -> int:
        """A multiple of 8."""
        return math.ceil(self._tiles / self.frames) * self._tile_bits

    @property
    def segments(self) -> list[int]:
        """None: all parts of a frame are alike."""
        return []

    @property
    def model(self) -> sample_model:
        height, width = self.tile
        return sample_model(self.depth, self.channels, width=width,
                            height=height if self.frame_bits > self._tile_bits else 0)

    def pack(self, picture: Picture) -> np.ndarray:
        """A row of bytes for each frame, highest bit first.

        A tile that overhangs repeats the picture's last row or column. Zeros fill the
        tiles that are left over.
        """
        packed = np.empty((self.frames, self.frame_bits // 8), np.uint8)
        for row, places in zip(packed, self._places()):
            tiles = np.zeros((len(places), *self.tile, self.channels), np.int32)
            for tile, place in zip(tiles, places):
                if (part := picture.samples[place]).size:
                    tile[:] = np.pad(part, [(0, full - size) for full, size
                                            in zip(tile.shape, part.shape)], "edge")
            row[:] = np.packbits(self.model.to_bits(tiles))
        return packed

    def unpack(self, frames: np.ndarray) -> Picture:
        """Undoes `pack`."""
        return self.join(self.model.to_samples(np.unpackbits(frame))
                         for frame in frames.reshape(self.frames, -1))

    def join(self, frames: Iterable[np.ndarray]) -> Picture:
        """The picture from each frame's samples, such as a decoder's means, rounded."""
        samples = np.zeros((self.height, self.width, self.channels),
                           np.uint16 if self.depth > 8 else np.uint8)
        for frame, places in zip(frames, self._places()):
            tiles = np.clip(np.rint(frame), 0, 2**self.depth - 1)
            for tile, place in zip(tiles.reshape(-1, *self.tile, self.channels), places):
                part = samples[place]
                part[:] = tile[:part.shape[0], :part.shape[1]]
        return Picture(samples, self.depth)

    @property
    def _tile_bits(self) -> int:
        return math.prod(self.tile) * self.planes

    @property
    def _across(self) -> int:
        return math.ceil(self.width / self.tile[1])

    @property
    def _tiles(self) -> int:
        return math.ceil(self.height / self.tile[0]) * self._across

    def _places(self) -> Iterator[list[tuple[slice, slice]]]:
        """The rows and columns of each frame's tiles."""
        height, width = self.tile
        for numbers in dealt_out(self._tiles, self.frames):
            yield [
                np.s_[row * height:(row + 1) * height,
                      column * width:(column + 1) * width]
                for row, column in zip(*np.divmod(numbers, self._across))]
