"""Draw the curves of result files, with their 95% intervals and limits.

The files come from `djscc sim --out`, and need not be finished.
"""

import argparse
import os
from pathlib import Path

from ..analysis.plots import plot_results
from ..analysis.results import read_results, write_csv
from . import DONE
from ._arguments import number
from ._output import say


def _size(text: str) -> tuple[float, float]:
    sides = [number(side) for side in text.lower().split("x")]
    if len(sides) != 2 or not all(2 <= side <= 40 for side in sides):
        raise argparse.ArgumentTypeError(f"{text!r} is not WIDTHxHEIGHT, each 2 to 40")
    return sides[0], sides[1]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="a result file")
    parser.add_argument("--out", metavar="FILE",
                        help="a .png, .svg or .pdf, or a .csv for the numbers "
                        "(default: the first file's name, with .png)")
    parser.add_argument("--rate", default="ber", metavar="COLUMN",
                        help="ber (default), fer or another column of the files")
    parser.add_argument("--label", action="append", metavar="TEXT",
                        help="a curve's name; give one for each file (default: the "
                        "settings that differ)")
    parser.add_argument("--title", metavar="TEXT", help="a line above the plot")
    parser.add_argument("--no-limits", action="store_true",
                        help="leave out the information-theoretic limits")
    parser.add_argument("--size", type=_size, default="5.2x3.9", metavar="WxH",
                        help="in inches (default: %(default)s)")


def run(args: argparse.Namespace) -> int:
    out = Path(args.out or f"{os.path.splitext(args.files[0])[0]}.png")
    if out.exists() and any(out.samefile(name) for name in args.files):
        raise ValueError(f"{out} is one of the result files; name another with --out")
    if out.suffix.lower() == ".csv":
        write_csv(({"file": name, **row} for name in args.files
                   for row in read_results(name).rows), out)
    else:
        plot_results(args.files, out, rate=args.rate, labels=args.label, title=args.title,
                     limits=not args.no_limits, size=args.size)
    say(f"Wrote {out}")
    return DONE
