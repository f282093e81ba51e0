# SPDX-License-Identifier: GPL-3.0-or-later
"""Hold the original key, and answer 'djscc reconcile receive'.

Whoever is at the other end can ask for every bit of the key; --max-leaked-bits limits
that. The exit status is 0 only if the receiver has confirmed the key.
"""

import argparse

from ... import reconciliation_scheme, reconciliation_sender
from .._arguments import integer
from ._ends import add_flags, read_key, report
from ._link import LinkLost, open_link


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="KEY", help="from 16 bytes to 2 MiB")
    parser.add_argument("--max-leaked-bits", type=integer(0), metavar="N",
                        help="give up rather than send more (default: no limit)")
    add_flags(parser)


def run(args: argparse.Namespace) -> int:
    bits = read_key(args)
    sender = reconciliation_sender(
        reconciliation_scheme(len(bits), hash_bits=args.hash_bits), bits,
        flip_probability=args.flip_probability, max_leaked_bits=args.max_leaked_bits)
    failure = "the receiver did not recover the key"
    if args.max_leaked_bits is not None:
        failure += f" within --max-leaked-bits {args.max_leaked_bits}"
    try:
        with open_link(args) as link:
            request = None
            while answer := sender.next(request):
                link.send(answer)
                request = link.receive()
    except LinkLost as error:
        failure = f"{error}, so the key is not confirmed"
    except ValueError:
        if sender.exchanges:
            report(args, sender, len(bits), "the key is not confirmed")
        raise
    return report(args, sender, len(bits), failure)
