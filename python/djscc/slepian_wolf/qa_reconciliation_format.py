# SPDX-License-Identifier: GPL-3.0-or-later
"""A sender written from docs/formats/reconciliation.md gives the golden answers."""

import zlib
from binascii import crc_hqx
from itertools import count
from pathlib import Path
from typing import Iterator

import numpy as np
from gnuradio import djscc, gr_unittest

GOLDEN = Path(__file__).parent / "golden" / "reconciliation_v1.txt"
WORD = 2**64 - 1
SETTINGS = (1).to_bytes(8, "little") + bytes([64]) + bytes(8)

Checks = list[list[int]]


def golden_key(length: int) -> list[int]:
    return [zlib.crc32(b"%d" % (i * i)) & 1 for i in range(length)]


def conversations() -> Iterator[tuple[int, list[list[bytes]]]]:
    for part in GOLDEN.read_text().split("frame_bits ")[1:]:
        length, *lines = part.splitlines()
        yield int(length), [list(map(bytes.fromhex, line.split())) for line in lines]


def mix(z: int) -> int:
    z = z + 0x9E3779B97F4A7C15 & WORD
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & WORD
    z = (z ^ z >> 27) * 0x94D049BB133111EB & WORD
    return z ^ z >> 31


class Generator:
    def __init__(self, name: bytes) -> None:
        seed = 1
        for letter in name:
            seed = mix(mix(seed) ^ letter)
        self.state = [mix(mix(seed) ^ i) for i in range(4)]

    def below(self, limit: int) -> int:
        a, b, c, d = self.state
        total, turned = a + d & WORD, d ^ b
        self.state = [a ^ turned, b ^ c ^ a, c ^ a ^ b << 17 & WORD,
                      (turned << 45 | turned >> 19) & WORD]
        return ((total << 23 | total >> 41) + a & WORD) % limit

    def shuffled(self, length: int) -> list[int]:
        items = list(range(length))
        for i in range(length, 1, -1):
            j = self.below(i)
            items[i - 1], items[j] = items[j], items[i - 1]
        return items


def rev(value: int) -> int:
    return int(f"{value:04b}"[::-1], 2)


def numbers(data: bytes) -> Iterator[int]:
    value = shift = 0
    for byte in data:
        value, shift = value | (byte & 127) << shift, shift + 7
        if byte < 128:
            yield value
            value = shift = 0


def cuts(checks: Checks, wanted: int) -> Checks:
    result = []
    for t in range(wanted):
        check, digits = sorted(checks[t % len(checks)]), f"{t // len(checks) + 1:b}"
        result.append(check[:len(check) * int(digits[::-1], 2) >> len(digits)])
    return result


def crc64(data: bytes) -> bytes:
    crc = WORD
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (crc & 1) * 0xC96C5795D7870F42
    return (crc ^ WORD).to_bytes(8, "little")


def packed(bits: list[int]) -> bytes:
    return np.packbits(bits).tobytes()


class PageSender:
    def __init__(self, bits: list[int]) -> None:
        segments = (len(bits) + 131071) // 131072
        stretch = ((len(bits) + segments - 1) // segments + 15) // 16
        padded = bits + [0] * 16 * segments
        self.words = [[padded[(c % 16 * stretch + c // 16) * segments + s]
                       for c in range(16 * stretch)] for s in range(segments)]
        self.hashes = b"".join(crc64(packed(word)) for word in self.words)
        self.lift = 16 if 16 * stretch >= 8192 else 1
        self.order = Generator(b"order").shuffled(16 * stretch // self.lift)

    def main_checks(self, probes: int, main: int) -> Checks:
        z, b = self.lift, len(self.order)
        r, k = (probes + main) // z, main // z
        top = min(24, next(t for t in count(4) if t * t * b >= 4 * r * r * z))
        two = min(4 * r // 3, (5 * b + 12 * r) // 20)
        bounds = [(two, 2), (two + 11 * (b - two) // 20, 3),
                  (two + 17 * (b - two) // 20, min(7, top)), (b, top)]
        random, pairs = Generator(b"checks"), set()
        deck: list[int] = []
        checks: Checks = [[] for _ in range(main)]
        for rank, block in enumerate(self.order):
            degree = next(d for bound, d in bounds if rank < bound)
            ring = rank < min(k, b // 2)
            weak = ring or degree <= 7
            edges = [(rank, 0), ((rank + 1) % k, random.below(z))] if ring else []
            while not ring and len(edges) < min(degree - (rank >= b // 2), k // 2):
                for i in count():
                    deck += random.shuffled(k) if i == len(deck) else []
                    row, shift = deck[i], random.below(z)
                    if not any(row == x or (weak and i < 32
                                            and (x, row, (t - shift) % z) in pairs)
                               for x, t in edges):
                        break
                deck[i] = deck[0]
                del deck[0]
                edges.append((row, shift))
            if weak:
                pairs.update((x, y, (t - u) % z) for x, t in edges for y, u in edges)
            for row, shift in edges:
                for q in range(z):
                    checks[z * row + q].append(z * block + rev((rev(q) + shift) % 16))
        return checks

    def sums(self, known: int, probes: int, main: int, cut: int) -> list[int]:
        upper = self.order[len(self.order) // 2:]
        checks = [[self.lift * block + q for block in upper] for q in range(self.lift)]
        checks += cuts(checks, probes - self.lift)
        if main:
            own = self.main_checks(probes, main)
            checks += own + cuts(own, cut)
        return [int(word[check].sum()) % 2 for word in map(np.array, self.words)
                for check in checks[known:]]


class qa_reconciliation_format(gr_unittest.TestCase):
    def test_version_1_is_answered_as_it_was(self) -> None:
        for length, turns in conversations():
            sender = djscc.reconciliation_sender(djscc.reconciliation_scheme(length),
                                                 golden_key(length))
            for request, answer in turns[1:]:
                self.assertEqual(sender.next(request).hex(), answer.hex())
            receiver = djscc.reconciliation_receiver(djscc.reconciliation_scheme(length),
                                                     golden_key(length))
            self.assertEqual(receiver.request, turns[0][0])
            receiver.take(turns[0][1])
            self.assertTrue(receiver.ok)

    def test_the_page_gives_the_same_answers(self) -> None:
        for length, ((_, opening), *turns) in conversations():
            bits = golden_key(length)
            page = PageSender(bits)
            told, probes, main, *_ = numbers(opening[1:])
            self.assertEqual((opening[0], told), (0x10, length))
            self.assertTrue(opening[:-2].endswith(
                page.hashes + packed(page.sums(0, probes, main, 0))))
            self.assertEqual(crc_hqx(SETTINGS + opening[:-2], 0xFFFF),
                             int.from_bytes(opening[-2:], "little"))
            for request, answer in turns:
                self.assertEqual(zlib.crc32(SETTINGS + page.hashes + request[:-4]),
                                 int.from_bytes(request[-4:], "little"))
                fields = list(numbers(request[1:-4]))
                body = b"\x11" + packed(
                    page.sums(sum(fields[:3]), *fields[3:]) if request[0] == 0x19
                    else [bits[at] for at in np.cumsum(np.add(fields, 1)) - 1])
                check = crc_hqx(request + body, 0xFFFF).to_bytes(2, "little")
                self.assertEqual(answer.hex(), (body + check).hex())


if __name__ == "__main__":
    gr_unittest.run(qa_reconciliation_format)
