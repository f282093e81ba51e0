"""Describe and construct parity-check matrices in alist format."""

import argparse

from . import _ldpc_info, _ldpc_make
from ._arguments import add_commands


def configure(parser: argparse.ArgumentParser) -> None:
    add_commands(parser, "action", {"info": _ldpc_info, "make": _ldpc_make})
