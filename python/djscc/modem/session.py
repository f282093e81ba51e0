"""Runs a station's flowgraph between radios, until it ends, fails or is interrupted."""

import signal
import threading
from contextlib import ExitStack
from typing import Any, Callable, Iterator

import numpy as np
import pmt
from gnuradio import gr

from .radios import Radio, Tuning

_BUFFER_ITEMS = 1 << 16
_DONE = -1

Tags = dict[str, Any]


class _Feed(gr.sync_block):
    """Streams the arrays of an iterator."""

    def __init__(self, dtype: type, chunks: Iterator[np.ndarray],
                 errors: list[Exception]) -> None:
        super().__init__("djscc_feed", None, [dtype])
        self.set_min_output_buffer(0, _BUFFER_ITEMS)
        self._chunks, self._errors = chunks, errors
        self._rest: np.ndarray = np.empty(0, dtype)

    def work(self, _: Any, outputs: list[np.ndarray]) -> int:
        try:
            if not self._rest.size:
                self._rest = next(self._chunks)
        except StopIteration:
            return _DONE
        except Exception as error:  # it would end this thread and hang the flowgraph
            self._errors.append(error)
            return _DONE
        count = min(self._rest.size, outputs[0].size)
        outputs[0][:count], self._rest = self._rest[:count], self._rest[count:]
        return count


class _Drain(gr.sync_block):
    """Hands a function what comes in: as it is, or frame by frame with the tags."""

    def __init__(self, dtype: type, take: Callable[..., None], errors: list[Exception],
                 frame_items: int = 0) -> None:
        super().__init__("djscc_drain", [dtype], None)
        self.set_output_multiple(frame_items or 1)
        self._take, self._errors, self._frame_items = take, errors, frame_items

    def work(self, inputs: list[np.ndarray], _: Any) -> int:
        try:
            if not self._frame_items:
                self._take(inputs[0])
                return inputs[0].size
            self._take(inputs[0][:self._frame_items],
                       {str(tag.key): pmt.to_python(tag.value)
                        for tag in self.get_tags_in_window(0, 0, 1)})
            return self._frame_items
        except Exception as error:
            self._errors.append(error)
            return _DONE


class Session(ExitStack):
    """A flowgraph and its radios. Recordings are kept if it is left normally."""

    def __init__(self) -> None:
        super().__init__()
        self.graph = gr.top_block()
        self._blocks: list[Any] = []  # Python blocks live only while Python holds them
        self._errors: list[Exception] = []
        self._stopping = threading.Event()

    def _kept(self, block: Any) -> Any:
        self._blocks.append(block)
        return block

    def bit_source(self, frames: Iterator[np.ndarray]) -> Any:
        return self._kept(_Feed(np.uint8, frames, self._errors))

    def frame_sink(self, frame_bits: int,
                   take: Callable[[np.ndarray, Tags], None]) -> Any:
        return self._kept(_Drain(np.uint8, take, self._errors, frame_bits))

    def source(self, radio: Radio, tuning: Tuning) -> Any:
        if radio.is_hardware:
            block = radio.device(tuning, transmit=False)
            # Room for the radio to go on while a burst is being demodulated.
            block.set_min_output_buffer(0, 8 * _BUFFER_ITEMS)
            return self._kept(block)
        chunks = self.enter_context(radio.reading())
        return self._kept(_Feed(np.complex64, chunks, self._errors))

    def sink(self, radio: Radio, tuning: Tuning, description: str) -> Any:
        if radio.is_hardware:
            return self._kept(radio.device(tuning, transmit=True))
        write = self.enter_context(radio.writing(tuning, description, self._stopping))
        return self._kept(_Drain(np.complex64, write, self._errors))

    def run(self, done: Callable[[], bool] = lambda: False) -> bool:
        """Runs until the streams end or `done()`, which is asked ten times a second.

        Returns False if Ctrl-C or SIGTERM came first. Raises what a block's function did.
        """
        signals: list[int] = []
        handlers = {number: signal.signal(number, lambda got, _: signals.append(got))
                    for number in (signal.SIGINT, signal.SIGTERM)}
        waiter = threading.Thread(target=self.graph.wait)
        try:
            self.graph.start()
            waiter.start()
            while waiter.is_alive() and not (signals or self._errors or done()):
                waiter.join(0.1)
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
            if signals or waiter.is_alive():
                self._stopping.set()
            if waiter.is_alive():
                self.graph.stop()
                waiter.join()
        if self._errors:
            raise self._errors[0]
        return not signals
