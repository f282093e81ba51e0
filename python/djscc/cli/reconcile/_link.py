# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole messages over standard input and output, or over a loopback socket."""

import argparse
import os
import select
import socket
import sys
import time
from contextlib import contextmanager
from typing import Iterator

from ... import reconciliation_scheme
from .._output import say

LOOPBACK = "127.0.0.1"
LONGEST_MESSAGE = 2 * reconciliation_scheme.max_frame_bits


class LinkLost(Exception):
    """The other end has gone, or is silent."""


class Link:
    """Each message follows its length in four bytes, lowest first."""

    def __init__(self, reads: int, writes: int, timeout: float) -> None:
        self._reads, self._writes, self._timeout = reads, writes, timeout

    def send(self, message: bytes) -> None:
        left = memoryview(len(message).to_bytes(4, "little") + message)
        try:
            while left:
                if not select.select([], [self._writes], [], self._timeout)[1]:
                    raise LinkLost(f"the other end read nothing for {self._timeout:g} s")
                left = left[os.write(self._writes, left[:select.PIPE_BUF]):]
        except ConnectionError:
            raise LinkLost("the other end has gone") from None

    def receive(self) -> bytes:
        length = int.from_bytes(self._read(4), "little")
        if length > LONGEST_MESSAGE:
            raise ValueError("what came from the other end is not from 'djscc reconcile'")
        return self._read(length)

    def _read(self, count: int) -> bytes:
        data = bytearray()
        while len(data) < count:
            if not select.select([self._reads], [], [], self._timeout)[0]:
                raise LinkLost(f"the other end said nothing for {self._timeout:g} s")
            try:
                part = os.read(self._reads, count - len(data))
            except ConnectionError:
                part = b""
            if not part:
                raise LinkLost("the other end has gone")
            data += part
        return bytes(data)


def uses_pipes(args: argparse.Namespace) -> bool:
    return args.listen is None and args.connect is None


def _accept(port: int, timeout: float) -> socket.socket:
    try:
        server = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise OSError(error.errno, os.strerror(error.errno or 0),
                      f"port {port}") from None
    with server:
        say(f"djscc: listening on port {server.getsockname()[1]}")
        if not select.select([server], [], [], timeout)[0]:
            raise LinkLost(f"nobody connected within {timeout:g} s")
        return server.accept()[0]


def _connect(port: int, timeout: float) -> socket.socket:
    deadline = time.monotonic() + timeout
    while True:
        try:
            return socket.create_connection((LOOPBACK, port))
        except ConnectionRefusedError:
            if time.monotonic() > deadline:
                raise LinkLost(
                    f"nobody listened on port {port} within {timeout:g} s") from None
            time.sleep(0.05)


@contextmanager
def open_link(args: argparse.Namespace) -> Iterator[Link]:
    if uses_pipes(args):
        if os.isatty(0) or os.isatty(1):
            raise ValueError("give --listen or --connect, or join standard input and "
                             "output to the other end")
        sys.stdout.flush()
        yield Link(0, 1, args.timeout)
        return
    with (_connect(args.connect, args.timeout) if args.listen is None
          else _accept(args.listen, args.timeout)) as peer:
        peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        yield Link(peer.fileno(), peer.fileno(), args.timeout)
