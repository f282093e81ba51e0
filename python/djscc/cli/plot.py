# SPDX-License-Identifier: GPL-3.0-or-later
"""Draw the curves of result files, with their 95% intervals and limits.

The files come from `djscc sim --out`, and need not be finished.
"""

import argparse
import os

from ..analysis.figures import FORMATS, figure_format
from ..analysis.plots import plot_results
from ..analysis.results import read_results, write_csv
from ..files import input_name, is_stream, output_name, refuse_overwriting
from . import DONE
from ._arguments import number
from ._output import say

_FORMATS = ("csv", *FORMATS)


def _size(text: str) -> tuple[float, float]:
    sides = [number(side) for side in text.lower().split("x")]
    if len(sides) != 2 or not all(2 <= side <= 40 for side in sides):
        raise argparse.ArgumentTypeError(f"{text!r} is not WIDTHxHEIGHT, each 2 to 40")
    return sides[0], sides[1]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE",
                        help="a result file, or - for stdin")
    parser.add_argument("--out", metavar="FILE",
                        help="a .png, .svg or .pdf, or a .csv for the numbers; - is "
                        "stdout (default: the first file's name with .png, or stdout "
                        "after stdin)")
    parser.add_argument("--format", choices=_FORMATS,
                        help="where --out does not say (default: png)")
    parser.add_argument("--rate", default="ber", metavar="COLUMN",
                        help="ber (default), fer or another column of the files")
    axes = parser.add_mutually_exclusive_group()
    axes.add_argument("--ebn0", dest="axis", action="store_const", const="ebn0_db",
                      help="draw over Eb/N0 (default: what the first file varies)")
    axes.add_argument("--snr", dest="axis", action="store_const", const="snr_db",
                      help="draw over Es/N0")
    parser.add_argument("--label", action="append", metavar="TEXT",
                        help="a curve's name; give one for each file (default: the "
                        "settings that differ)")
    parser.add_argument("--title", metavar="TEXT", help="a line above the plot")
    parser.add_argument("--mathtext", action="store_true",
                        help="set $...$ in the title and labels as mathematics")
    parser.add_argument("--no-limits", action="store_true",
                        help="leave out the information-theoretic limits")
    parser.add_argument("--size", type=_size, default="5.2x3.9", metavar="WxH",
                        help="in inches (default: %(default)s)")


def _default_out(first: str, kind: str) -> str:
    if is_stream(first) or os.path.dirname(first) in ("/dev", "/dev/fd"):
        return "-"
    return f"{os.path.splitext(first)[0]}.{kind}"


def run(args: argparse.Namespace) -> int:
    out = args.out or _default_out(args.files[0], args.format or "png")
    refuse_overwriting(inputs=args.files, outputs=[])
    if out != "-" and os.path.isfile(out) and any(
            name != "-" and os.path.samefile(out, name) for name in args.files):
        raise ValueError(f"{out} is one of the result files; name another with --out")
    if figure_format(out, args.format, _FORMATS) == "csv":
        write_csv(({"file": input_name(name), **row} for name in args.files
                   for row in read_results(name).rows), out)
    else:
        plot_results(args.files, out, rate=args.rate, labels=args.label, title=args.title,
                     limits=not args.no_limits, size=args.size, format=args.format,
                     mathtext=args.mathtext, axis=args.axis)
    say(f"Wrote {output_name(out)}")
    return DONE
