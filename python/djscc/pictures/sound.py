# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading and writing WAV files. For its trip, a sound is a picture one pixel wide."""

import io
import struct
import wave
from dataclasses import dataclass, replace

import numpy as np

from ..files import PathLike, input_name, read_bytes, write_bytes
from ..relay import sample_model
from .picture import Picture

MAX_BYTES = 1 << 30

_TYPES = {1: "u1", 2: "<i2"}
_PCM, _EXTENSIBLE = b"\x01\x00", b"\xfe\xff"
_ADVICE = "convert it to PCM of 8 or 16 bits, as with sox IN -b 16 OUT.wav"


def _as_plain_pcm(data: bytes) -> bytes:
    """Before Python 3.12, `wave` refuses the header of files with over two channels."""
    tag = data.find(b"fmt ", 12, 4096) + 8
    if data[tag:tag + 2] == _EXTENSIBLE and data[tag + 24:tag + 26] == _PCM:
        return data[:tag] + _PCM + data[tag + 2:]
    return data


@dataclass(frozen=True)
class Sound:
    """Samples as (instant, channel): uint8 or int16, as in a WAV file."""

    samples: np.ndarray
    rate: int

    def __repr__(self) -> str:
        instants, channels = self.samples.shape
        return (f"<Sound: {instants} x {channels} samples of {8 * self.samples.itemsize} "
                f"bits, {self.rate} a second>")

    @classmethod
    def read(cls, path: PathLike) -> "Sound":
        """Opens PCM of 8 or 16 bits, with up to 8 channels; "-" is standard input.

        The samples that are there count, whatever length the header states: a recorder
        that writes to a pipe cannot know it.
        """
        name, data = input_name(path), read_bytes(path, MAX_BYTES)
        if data[:4] != b"RIFF" or data[8:12] != b"WAVE":
            raise ValueError(f"{name} is not a WAV file")
        try:
            with wave.open(io.BytesIO(_as_plain_pcm(data))) as file:
                channels, size, rate = file.getparams()[:3]
                body = file.readframes(len(data))
        except (wave.Error, EOFError, RuntimeError, struct.error) as error:
            raise ValueError(f"{name} is not PCM; {_ADVICE}" if "unknown" in str(error)
                             else f"{name} is a damaged WAV file") from None
        if size not in _TYPES:
            raise ValueError(f"{name} has samples of {8 * size} bits; {_ADVICE}")
        if channels > 8:
            raise ValueError(f"{name} has {channels} channels, over the limit of 8")
        if not 0 < rate * channels * size < 1 << 32:
            raise ValueError(f"{name} is a damaged WAV file: its sample rate is {rate}")
        if len(body) < channels * size:
            raise ValueError(f"{name} holds no samples")
        samples = np.frombuffer(body, _TYPES[size],
                                len(body) // (channels * size) * channels)
        return cls(samples.reshape(-1, channels), rate)

    def write(self, path: PathLike) -> None:
        content = io.BytesIO()
        with wave.open(content, "wb") as file:
            file.setnchannels(self.samples.shape[1])
            file.setsampwidth(self.samples.itemsize)
            file.setframerate(self.rate)
            file.writeframes(self.samples.tobytes())
        write_bytes(path, content.getvalue())

    @property
    def model(self) -> sample_model:
        """For frames that hold `samples` in their order."""
        return sample_model(8 * self.samples.itemsize, self.samples.shape[1],
                            signed=self.samples.itemsize > 1)

    def as_picture(self) -> Picture:
        levels = (self.samples if self.samples.itemsize == 1
                  else self.samples.view(np.uint16) ^ np.uint16(0x8000))
        return Picture(levels[:, np.newaxis], 8 * self.samples.itemsize)

    def with_picture(self, picture: Picture) -> "Sound":
        """Undoes `as_picture`."""
        levels = picture.samples[:, 0]
        return replace(self, samples=levels if picture.depth == 8
                       else (levels ^ np.uint16(0x8000)).view(np.int16))
