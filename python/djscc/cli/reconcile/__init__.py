# SPDX-License-Identifier: GPL-3.0-or-later
"""Make a noisy copy of a key equal to the original, at an unknown error rate.

The two ends talk over standard input and output, or over a socket on this computer. Their
messages are not authenticated, and the result still needs privacy amplification.
"""

import argparse

from .._arguments import add_commands
from . import receive, send


def configure(parser: argparse.ArgumentParser) -> None:
    add_commands(parser, "end", {"send": send, "receive": receive})
