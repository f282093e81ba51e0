# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands that read a matrix share."""

import argparse

from ...ldpc import ldpc_code
from .._arguments import integer

MATRIX_HELP = "alist, .qc, .qccsc.json or a table of shifts; - is standard input"


def add_block_size(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--block-size", type=integer(1, ldpc_code.max_bits), metavar="Z",
                        help="the size of the circulants, for a bare table of shifts")
