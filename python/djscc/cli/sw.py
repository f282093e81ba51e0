"""Slepian-Wolf coding: design a scheme, or code and restore similar files."""

import argparse

from . import _sw_decode, _sw_design, _sw_encode
from ._arguments import add_commands


def configure(parser: argparse.ArgumentParser) -> None:
    add_commands(parser, "action",
                 {"design": _sw_design, "encode": _sw_encode, "decode": _sw_decode})
