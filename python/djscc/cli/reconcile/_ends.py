# SPDX-License-Identifier: GPL-3.0-or-later
"""What the two ends share: flags, the key's file and the report."""

import argparse

import numpy as np

from ... import reconciliation_receiver, reconciliation_scheme, reconciliation_sender
from ...files import input_name, read_bytes
from .. import DONE, NOT_RECOVERED
from .._arguments import add_json, integer, number
from .._output import print_record, say, tables_apart_from
from ._link import uses_pipes

LEAST_BITS = reconciliation_scheme.min_frame_bits
MOST_BITS = reconciliation_scheme.max_frame_bits


def add_flags(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--listen", type=integer(0, 65535), metavar="PORT",
                       help="wait for the other end on this port of 127.0.0.1; 0 picks "
                            "one (default: talk over standard input and output)")
    where.add_argument("--connect", type=integer(1, 65535), metavar="PORT",
                       help="reach the other end on this port of 127.0.0.1")
    add = parser.add_argument
    add("--flip-probability", type=number, metavar="P",
        help="a hint, such as the last key's, which saves exchanges")
    add("--hash-bits", type=integer(32, 64), default=64, metavar="N",
        help="of the hash that confirms the key; give both ends the same (default: "
             "%(default)s)")
    add("--timeout", type=number, default=60.0, metavar="SECONDS",
        help="how long to wait for the other end (default: %(default)g)")
    add_json(parser)


def read_key(args: argparse.Namespace, llrs: bool = False) -> np.ndarray:
    """The bits of the file, highest first in each byte, or its LLRs."""
    if not 0 < args.timeout <= 1e6:
        raise ValueError(f"--timeout is {args.timeout:g}; it must be above 0, and at "
                         "most 1e6")
    if args.file == "-" and uses_pipes(args):
        raise ValueError("standard input carries the messages, so the key must come from "
                         "a file; or give --listen or --connect")
    name = input_name(args.file)
    data = read_bytes(args.file, 4 * MOST_BITS if llrs else MOST_BITS // 8)
    if llrs and len(data) % 32:
        raise ValueError(f"{name} has {len(data):,} bytes; it must hold eight floats of "
                         "4 bytes for each byte of the key")
    items = (np.frombuffer(data, "<f4") if llrs
             else np.unpackbits(np.frombuffer(data, np.uint8)))
    if len(items) < LEAST_BITS:
        raise ValueError(f"{name} has {len(items)} bits; it must have at least "
                         f"{LEAST_BITS}")
    return items


def report(args: argparse.Namespace, end: reconciliation_sender | reconciliation_receiver,
           bits: int, failure: str, *outputs: str) -> int:
    with tables_apart_from("-" if uses_pipes(args) else None, *outputs):
        print_record({"ok": end.ok, "bits": bits, "leaked_bits": end.leaked_bits,
                      "exchanges": end.exchanges,
                      "flip_probability": end.flip_probability,
                      "efficiency": end.efficiency}, args.json)
    if end.leaked_bits >= bits:
        say(f"djscc: {end.leaked_bits:,} bits were disclosed about a key of {bits:,}, so "
            "count none of it as secret")
    if not end.ok:
        say(f"djscc: {failure}")
    return DONE if end.ok else NOT_RECOVERED
