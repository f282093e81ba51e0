"""The argument parser and the kinds of value that several commands take."""

import argparse
import math
import re
from decimal import Decimal
from types import ModuleType
from typing import Any, Callable, Mapping, NoReturn

MAX_POINTS = 10_000


class Parser(argparse.ArgumentParser):
    """Reports bad usage as a ValueError, and reads `-8:-7:0.1` as a value, not a flag."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        self._negative_number_matcher = re.compile(r"^-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see '{self.prog} --help')")


def add_commands(parser: argparse.ArgumentParser, name: str,
                 modules: Mapping[str, ModuleType]) -> None:
    """Adds a subcommand for each module that has `configure` and, if a leaf, `run`."""
    commands = parser.add_subparsers(dest=name, metavar=name.upper(), required=True)
    for command, module in modules.items():
        text = module.__doc__ or ""
        summary = text.split("\n")[0].replace("%", "%%")  # argparse formats help with %
        child = commands.add_parser(command, help=summary, description=text)
        if hasattr(module, "run"):
            child.set_defaults(run=module.run)
        module.configure(child)


def integer(low: int, high: int = 2**31 - 1) -> Callable[[str], int]:
    """The argument type of a whole number from `low` to `high`."""
    def parse(text: str) -> int:
        try:
            if low <= int(text) <= high:
                return int(text)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a whole number from {low} to {high}")
    return parse


def number(text: str) -> float:
    """The argument type of a finite number."""
    try:
        if math.isfinite(float(text)):
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a finite number")


def points(text: str) -> list[float]:
    """The argument type of numbers and FIRST:LAST[:STEP] ranges, joined by commas."""
    values: list[float] = []
    for part in text.split(","):
        fields = [Decimal(repr(number(field))) for field in part.split(":")]
        if len(fields) > 3:
            raise argparse.ArgumentTypeError(f"{part!r} is not FIRST:LAST:STEP")
        first, last = fields[0], fields[min(1, len(fields) - 1)]
        step = abs(fields[2]) if len(fields) == 3 else Decimal(1)
        if step == 0:
            raise argparse.ArgumentTypeError(f"the step of {part!r} is 0")
        count = int(abs(last - first) / step) + 1
        if len(values) + count > MAX_POINTS:
            raise argparse.ArgumentTypeError(f"{text!r} has over {MAX_POINTS} points")
        values += [float(first + i * step.copy_sign(last - first)) for i in range(count)]
    return values


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=integer(0, 2**63 - 1), default=1,
                        help="fixes everything random (default: %(default)s)")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true",
                        help="print one JSON object a line instead of a table")
