"""What a station's samples come from and go to: hardware, a socket or a recording."""

import threading
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np

from . import sigmf, sockets

DEFAULT_RATE = 1e6
LENGTH_TAG = "packet_len"

MAX_RATE_ERROR = 20e-6
"""A radio whose sample rate misses the wanted one by more is refused."""


@dataclass(frozen=True)
class Tuning:
    """Settings left at None stay as the driver has them."""

    rate: float = DEFAULT_RATE
    frequency: float | None = None
    gain: float | None = None
    antenna: str | None = None


@dataclass(frozen=True)
class Radio:
    kind: str
    """One of "uhd", "soapy", "zmq" and "sigmf"."""
    address: str

    @classmethod
    def parse(cls, text: str) -> "Radio":
        """From `uhd:ARGS`, `soapy:ARGS`, `zmq:ENDPOINT` or a recording's path."""
        kind, _, address = text.partition(":")
        if kind == "zmq":
            return cls(kind, sockets.endpoint_of(address))
        if kind in ("uhd", "soapy"):
            return cls(kind, address)
        if not text.endswith((sigmf.META, sigmf.DATA)):
            raise ValueError(f"{text!r} is not uhd:ARGS, soapy:ARGS, zmq:PORT, "
                             f"zmq:tcp://ADDRESS:PORT or NAME{sigmf.META}")
        return cls("sigmf", str(sigmf.paths_of(text)[0]))

    def __str__(self) -> str:
        return self.address if self.kind == "sigmf" else f"{self.kind}:{self.address}"

    @property
    def is_hardware(self) -> bool:
        return self.kind in ("uhd", "soapy")

    @property
    def files(self) -> tuple[Path, ...]:
        return sigmf.paths_of(self.address) if self.kind == "sigmf" else ()

    @property
    def files_read(self) -> tuple[Path, ...]:
        """As `files`, with the dataset of another name that a recording may refer to."""
        return self.files and (*self.files, sigmf.Recording.open(self.address).dataset)

    def recorded_tuning(self, given: Tuning) -> Tuning:
        """`given`, with the rate and frequency that a recording states in their place."""
        if self.kind != "sigmf":
            return given
        recording = sigmf.Recording.open(self.address)
        return Tuning(recording.sample_rate or given.rate,
                      recording.frequency or given.frequency)

    @contextmanager
    def reading(self) -> Iterator[Iterator[np.ndarray]]:
        """The chunks of a recording or a socket. An empty one stands for a pause."""
        if self.kind == "sigmf":
            yield sigmf.Recording.open(self.address).chunks()
            return
        receiver = sockets.Receiver(self.address)
        try:
            yield receiver.chunks()
        finally:
            receiver.close()

    @contextmanager
    def writing(self, tuning: Tuning, description: str, stopping: threading.Event
                ) -> Iterator[Callable[[np.ndarray], None]]:
        """A function that appends samples to a recording or a socket.

        It stops waiting for a socket's peer once `stopping` is set.
        """
        if self.kind == "sigmf":
            with sigmf.recording(self.address, tuning.rate, tuning.frequency,
                                 description) as write:
                yield write
            return
        sender = sockets.Sender(self.address, stopping)
        try:
            yield sender.write
            sender.finish()
        finally:
            sender.close()

    def check(self, tuning: Tuning, flag: str = "--frequency") -> None:
        """Hardware is never tuned to a default."""
        if self.is_hardware and tuning.frequency is None:
            raise ValueError(f"{self} needs a frequency: give {flag}")

    def device(self, tuning: Tuning, transmit: bool) -> Any:
        """The tuned sink or source block of a UHD or SoapySDR device."""
        self.check(tuning)
        try:
            make = _usrp if self.kind == "uhd" else _soapy
            block, rate = make(self.address, tuning, transmit)
        except (ImportError, RuntimeError, LookupError, ValueError) as error:
            raise OSError(f"{self}: {error}") from None
        if abs(rate / tuning.rate - 1) > MAX_RATE_ERROR:
            raise ValueError(f"{self} runs at {rate:.9g} samples a second, not "
                             f"{tuning.rate:.9g}; choose a rate that every station has")
        return block


def _usrp(address: str, tuning: Tuning, transmit: bool) -> tuple[Any, float]:
    from gnuradio import uhd

    stream = uhd.stream_args(cpu_format="fc32", channels=[0])
    block = (uhd.usrp_sink(address, stream, LENGTH_TAG) if transmit
             else uhd.usrp_source(address, stream))
    block.set_samp_rate(tuning.rate)
    block.set_center_freq(tuning.frequency, 0)
    _check_tuned(block.get_center_freq(0), tuning)
    if tuning.gain is not None:
        block.set_gain(tuning.gain, 0)
    if tuning.antenna is not None:
        block.set_antenna(tuning.antenna, 0)
    return block, block.get_samp_rate()


def _soapy(address: str, tuning: Tuning, transmit: bool) -> tuple[Any, float]:
    from gnuradio import soapy

    block = (soapy.sink if transmit else soapy.source)(address, "fc32", 1, "", "", [""],
                                                       [""])
    if transmit:
        block.set_length_tag_name(LENGTH_TAG)
    block.set_sample_rate(0, tuning.rate)
    block.set_frequency(0, tuning.frequency)
    _check_tuned(block.get_frequency(0), tuning)
    if tuning.gain is not None:
        block.set_gain(0, tuning.gain)
    if tuning.antenna is not None:
        block.set_antenna(0, tuning.antenna)
    return block, block.get_sample_rate(0)


def _check_tuned(frequency: float, tuning: Tuning) -> None:
    """A driver that is asked for a frequency out of its range may take the nearest."""
    if abs(frequency - (tuning.frequency or 0)) > 0.01 * tuning.rate:
        raise ValueError(f"it tuned to {frequency:.9g} Hz, not {tuning.frequency:.9g}")
