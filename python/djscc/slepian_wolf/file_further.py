# SPDX-License-Identifier: GPL-3.0-or-later
"""Requests for more of a coded file, and the further files that answer them; see
docs/formats/sw-file.md."""

import re
import struct
from collections import defaultdict
from dataclasses import astuple, dataclass
from typing import IO, NamedTuple

import numpy as np

from ..files import PathLike
from .file_format import FURTHER_MAGIC, PIECE, Header
from .file_reading import CodedFile, PlainFile

VERSION = 1
HEAD = struct.Struct("<8sHBHIIQ32s")
ENTRY = struct.Struct("<QII")
WHOLE = 2**32 - 1
"""As the end of a want or an entry: the block itself, in place of further syndrome."""
MOST_WANTS = 256
"""So that a request stays short enough for a command line."""

_WANT = r"\d{1,16}(-\d{1,16})?:(all|\d{1,9}-\d{1,9})"
_REQUEST = rf"(\d{{1,16}}\.){{6}}[0-9a-f]{{8}}/{_WANT}(,{_WANT})*"


class Want(NamedTuple):
    """The further bytes from `first` to before `end`, of each of some blocks."""

    blocks: range
    first: int
    end: int

    def __str__(self) -> str:
        last = f"-{self.blocks[-1]}" if len(self.blocks) > 1 else ""
        part = "all" if self.end == WHOLE else f"{self.first}-{self.end}"
        return f"{self.blocks[0]}{last}:{part}"

    @classmethod
    def parse(cls, text: str) -> "Want":
        blocks, part = (words.split("-") for words in text.split(":"))
        first, end = (0, WHOLE) if part == ["all"] else map(int, part)
        return cls(range(int(blocks[0]), int(blocks[-1]) + 1), first, end)

    def joined(self, later: "Want") -> "Want":
        """One want for all that both ask. Blocks between them may have nothing yet."""
        end = max(self.end, later.end)
        afresh = end == WHOLE or self.blocks.stop < later.blocks.start
        return Want(range(self.blocks.start, later.blocks.stop),
                    0 if afresh else min(self.first, later.first), end)

    def answer_bytes(self, header: Header) -> int:
        return len(self.blocks) * (ENTRY.size + self.entry_bytes(header))

    def entry_bytes(self, header: Header) -> int:
        return header.block_pieces * PIECE if self.end == WHOLE else self.end - self.first

    def suits(self, header: Header) -> bool:
        room = header.block_pieces * PIECE - header.syndrome_bytes
        return self.blocks.start < self.blocks.stop <= header.blocks and (
            (self.first, self.end) == (0, WHOLE)
            or (self.first < self.end <= room and self.first % 2 == self.end % 2 == 0))


def _fewer(wants: list[Want], header: Header) -> list[Want]:
    """Pairs the wants off, and joins that half of the pairs which adds the least."""
    pairs = list(zip(wants[::2], wants[1::2]))
    added = [a.joined(b).answer_bytes(header) - a.answer_bytes(header)
             - b.answer_bytes(header) for a, b in pairs]
    most = np.median(added)
    fewer: list[Want] = []
    for (a, b), cost in zip(pairs, added):
        fewer += [a.joined(b)] if cost <= most else [a, b]
    return fewer + wants[2 * len(pairs):]


@dataclass(frozen=True)
class Request:
    """What a decoder lacks, as a word that can be passed to the encoder by hand."""

    header: Header
    sha256: str
    """The first eight digits of the original's."""
    wants: tuple[Want, ...]

    @classmethod
    def of(cls, coded: CodedFile, wants: list[Want]) -> "Request":
        """`wants` are in the order of their blocks."""
        runs: list[Want] = []
        for want in wants:
            if runs and runs[-1].blocks.stop == want.blocks.start and (
                    (runs[-1].first, runs[-1].end) == (want.first, want.end)):
                want = runs.pop().joined(want)
            runs.append(want)
        while len(runs) > MOST_WANTS:
            runs = _fewer(runs, coded.header)
        return cls(coded.header, coded.sha256.hex()[:8], tuple(runs))

    def __str__(self) -> str:
        fields = ".".join(map(str, (VERSION, *astuple(self.header), self.sha256)))
        return f"{fields}/{','.join(map(str, self.wants))}"

    @classmethod
    def parse(cls, text: str) -> "Request":
        text = "".join(text.split()).lower()
        version = re.match(r"(\d{1,9})\.", text)
        if version and int(version[1]) != VERSION:
            raise ValueError(f"the request has format version {version[1]}; this release "
                             f"reads {VERSION}")
        if not re.fullmatch(_REQUEST, text):
            raise ValueError("the request is not one that 'djscc sw decode' prints")
        fields, wants = text.split("/")
        _, *numbers, sha256 = fields.split(".")
        request = cls(Header(*map(int, numbers)), sha256,
                      tuple(map(Want.parse, wants.split(","))))
        if not (request.header.is_valid() and request.header.block_pieces
                and all(want.suits(request.header) for want in request.wants)
                and all(a.blocks.stop <= b.blocks.start
                        for a, b in zip(request.wants, request.wants[1:]))):
            raise ValueError("the request is damaged: it names parts that no such coded "
                             "file has")
        return request

    @property
    def answer_bytes(self) -> int:
        return HEAD.size + 4 + sum(want.answer_bytes(self.header) for want in self.wants)


def pack_head(header: Header, sha256: bytes) -> bytes:
    return HEAD.pack(FURTHER_MAGIC, VERSION, *astuple(header), sha256)


class FurtherFile(PlainFile):
    """A file from `djscc sw encode --more`. Opening it checks all of it."""

    def __init__(self, file: IO[bytes], name: PathLike) -> None:
        super().__init__(file, name)
        head = self.read(0, HEAD.size)
        if not head.startswith(FURTHER_MAGIC):
            raise ValueError(f"{self.name} is not a file from 'djscc sw encode --more'")
        if self.size < HEAD.size + 4:
            raise ValueError(f"{self.name} is cut short within its header")
        _, version, *fields, self.sha256 = HEAD.unpack(head)
        if version != VERSION:
            raise ValueError(f"{self.name} has format version {version}; this release "
                             f"reads {VERSION}")
        self.check_checksum()
        self.header = Header(*fields)
        if not self.header.is_valid():
            raise ValueError(f"{self.name} has a damaged header")
        self.entries: list[tuple[Want, int]] = []
        """Each one's block and bytes, and where they lie in this file."""
        offset = HEAD.size
        while offset + ENTRY.size <= self.size - 4:
            block, first, end = ENTRY.unpack(self.read(offset, ENTRY.size))
            want = Want(range(block, block + 1), first, end)
            if not want.suits(self.header):
                break
            self.entries.append((want, offset + ENTRY.size))
            offset += ENTRY.size + want.entry_bytes(self.header)
        if offset != self.size - 4:
            raise ValueError(f"{self.name} is damaged: its entries do not fit its header")

    def extends(self, coded: CodedFile) -> bool:
        return (self.header, self.sha256) == (coded.header, coded.sha256)


class Further:
    """All that some further files add to one coded file."""

    def __init__(self, coded: CodedFile, files: list[FurtherFile]) -> None:
        self._header = coded.header
        self._entries: dict[int, list[tuple[Want, FurtherFile, int]]] = defaultdict(list)
        for file in files:
            for want, offset in file.entries if file.extends(coded) else ():
                self._entries[want.blocks.start].append((want, file, offset))

    def whole(self, block: int) -> np.ndarray | None:
        for want, file, offset in self._entries.get(block, ()):
            if want.end == WHOLE:
                return np.frombuffer(file.read(offset, want.entry_bytes(self._header)),
                                     np.uint8)
        return None

    def syndrome(self, block: int) -> np.ndarray:
        """The block's further bytes, if it is not there whole."""
        data = b""
        for want, file, offset in sorted(self._entries.get(block, ()),
                                         key=lambda entry: entry[0].first):
            if want.first > len(data):
                raise ValueError(f"{file.name} follows an earlier further file, which "
                                 "must be given too")
            data += file.read(offset, want.end - want.first)[len(data) - want.first:]
        return np.frombuffer(data, np.uint8)
