# SPDX-License-Identifier: GPL-3.0-or-later
"""Compare the relay's strategies along the line from source to destination.

It prints the direct link's Es/N0 at which the BER is 1e-3, and draws that with the
cut-set bound. Each strategy has the matched code that suits it; "published" is the
published code, with doping 1,16 and a one-pass relay. The decoders are told nothing of
the source.
"""

import argparse

from tqdm import tqdm

from ..analysis.figures import drawing, figure_format
from ..analysis.workers import Workers
from ..files import output_name, refuse_overwriting
from ..relay.strategies import CONTENDERS, draw_thresholds, thresholds_at
from . import DONE
from ._arguments import add_json, add_seed, given, integer, points
from ._output import print_rows, say, tables_apart_from
from ._relay_flags import (add_fitted_source_flags, add_order_flag, add_relays_flag,
                           experiment_from)
from ._sweeping import add_jobs, coordinate


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--positions", type=points, default="0.05:0.95:0.05", metavar="X,...",
        help="numbers, or FIRST:LAST:STEP (default: %(default)s)")
    add("--out", metavar="FILE", help="where the figure goes: .png, .svg or .pdf")
    add_relays_flag(parser)
    add_fitted_source_flags(parser)
    add_order_flag(parser)
    add("--frames", type=integer(1), default=100, metavar="N",
        help="the most at each SNR (default: %(default)s)")
    add_jobs(parser)
    add_seed(parser)
    add_json(parser)


def _compare(args: argparse.Namespace, workers: Workers) -> int:
    if args.out:
        figure_format(args.out)
        refuse_overwriting(inputs=given(args, "fit").values(), outputs=[args.out])
    experiments = [experiment_from(args, location=repr(position))
                   for position in args.positions]
    rows = [thresholds_at(experiment, workers, args.frames, args.seed)
            for experiment in tqdm(experiments, leave=False, disable=None, unit="place")]
    with tables_apart_from(args.out):
        print_rows(rows, {"location": "s", "code": "s"}
                   | dict.fromkeys([*CONTENDERS, "limit"], ".2f"), args.json)
    if args.out:
        with drawing(args.out, 7.2, 3.6, dpi=130) as figure:
            draw_thresholds(figure.subplots(), args.positions, rows)
        say(f"Wrote {output_name(args.out)}")
    return DONE


def run(args: argparse.Namespace) -> int:
    return coordinate(lambda workers: _compare(args, workers), args.jobs)
