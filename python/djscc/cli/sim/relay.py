# SPDX-License-Identifier: GPL-3.0-or-later
"""A Markov source sent directly and through relays.

By default the destination is told neither the source's statistics nor the relay's error
rate. With --published it runs as in the paper.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...analysis import read_results
from ...relay import RelayExperiment
from ...relay.doping import best_doping
from ...relay.experiment import INTERLEAVERS, PE_ESTIMATES
from .._arguments import add_fading, add_model, add_snrs, integer, number
from .._output import say
from .._relay_flags import (CODE_HELP, add_fitted_source_flags, add_network_flags,
                            add_relay_flags, chosen_doping, code, experiment_from,
                            refuse_published_flags, rsc_code)


def _code_settings(text: str) -> dict[str, Any]:
    is_polynomials = text[:1].isdigit() and not Path(text).is_file()
    return dict(rsc_code(text)) if is_polynomials else {"code": code(text)}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_snrs(parser, "of the direct link", None, "from 1 to 4 dB above the limit")
    add("--code", type=_code_settings, default="published", metavar="CODE",
        help=f"{CODE_HELP}. FEEDBACK,FORWARD in octal is the published code with another "
             "RSC code than 3,2 (default: published)")
    add_relay_flags(parser, several=True)
    add_network_flags(parser)
    add("--flip", type=number, metavar="P",
        help="the relays are sensors, which see the source's bits flipped this often")
    add_fitted_source_flags(parser)
    add("--interleavers", choices=INTERLEAVERS, help="(default: spread)")
    add_fading(parser)
    add("--published", action="store_true",
        help="make the paper's settings the defaults: its doping, random interleavers, "
             "--model known, --pe published, 50 rounds and 5 vertical iterations")
    add_model(parser, "what the decoders know of the source (default: learn)")
    add("--pe", choices=PE_ESTIMATES,
        help="how the destination finds the relay's error rate (default: likelihood)")
    add("--iterations", type=integer(1), metavar="N", help="most rounds (default: 100)")
    add("--vertical-iterations", type=integer(1), metavar="N",
        help="exchanges between the links in each round (default: 1)")


def _resumed_interleavers(out: str | None) -> dict[str, str]:
    """Those of the run in a result file. Release 1.0's --published had spread ones."""
    if not (out and out != "-" and Path(out).is_file() and Path(out).stat().st_size):
        return {}
    if read_results(out).header["settings"].get("interleavers") != "spread":
        return {}
    say(f"djscc: going on with the spread interleavers of {out}")
    return {"interleavers": "spread"}


def _doped(experiment: RelayExperiment, args: argparse.Namespace) -> RelayExperiment:
    def suggest() -> tuple[int, int]:
        doping = best_doping(experiment)
        say(f"Suggested doping: Ks = {doping[0]}, Kr = {doping[1]}")
        return doping

    doping = chosen_doping(args, "suggested", suggest)
    return replace(experiment, source_doping=doping[0], relay_doping=doping[1])


def plan(args: argparse.Namespace) -> tuple[RelayExperiment, list[float]]:
    more = dict(args.code)
    is_matched = more.get("code", "published") != "published"
    if is_matched:
        refuse_published_flags(args)
    if args.published and args.interleavers is None:
        more |= _resumed_interleavers(args.out)
    experiment = experiment_from(args, **more)
    experiment.trial(0)  # refuses bad settings before any time is spent
    if not is_matched:
        experiment = _doped(experiment, args)
    elif more["code"] == "matched":
        say(f"Suggested code: {experiment.code}")

    start = round(experiment.limit() or 0) + 1
    return experiment, args.snr or [start + step / 2 for step in range(7)]
