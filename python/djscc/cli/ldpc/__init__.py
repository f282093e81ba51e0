# SPDX-License-Identifier: GPL-3.0-or-later
"""Describe and construct parity-check matrices."""

import argparse

from .._arguments import add_commands
from . import info, make


def configure(parser: argparse.ArgumentParser) -> None:
    add_commands(parser, "action", {"info": info, "make": make})
