# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a picture through the simulated relay channel and compare four receivers.

The receivers hear the same signals. They use neither the relay nor the picture's memory
(plain), one of the two, or both. The last writes DIR/received.png, and DIR/comparison.png
shows them all. The exit status is 1 if that last receiver gets a pixel wrong.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
from tqdm import tqdm

from ..analysis.tally import Row
from ..files import input_name
from ..pictures import Picture, PictureLayout
from ..pictures.layout import LAYOUTS
from ..pictures.transmission import Link, send_picture
from ..relay import (fit_markov_model, markov_model, relay_location, suggest_code,
                     suggest_doping)
from ..relay.fitting import MAX_FITTED_BYTES
from . import DONE, NOT_RECOVERED
from ._arguments import add_json, add_model, add_seed, decibels, folder, integer
from ._output import print_rows, say
from ._relay_flags import (CODE_HELP, add_relay_flags, chosen_doping, code,
                           refuse_published_flags)

_COLUMNS = {"receiver": "s", "pixel_errors": "d", "pixel_error_rate": ".2%", "ber": ".2e"}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("picture", metavar="PICTURE",
        help="any picture that Pillow opens, or - for stdin")
    add("--snr", type=decibels(), default=-8.0, metavar="DB",
        help="Es/N0 of the direct link (default: %(default)s)")
    add("--out", type=folder, default=Path("."), metavar="DIR",
        help="where the two pictures go (default: here)")
    add("--code", type=code, default="published",
        help=f"{CODE_HELP} (default: published)")
    add_relay_flags(parser)
    add("--published", action="store_true",
        help="do as the paper does: its doping, interleavers, schedule and estimate of "
             "pe, --layout published, --model known and frames of 10,000 bits")
    add("--layout", choices=LAYOUTS,
        help="mixed: each frame has all Gray-coded planes of pixels from all over the "
             "picture; published: plane after plane (default: mixed)")
    add_model(parser, "whether the receivers learn the picture's statistics, are told "
              "the model fitted to it, or all ignore them (default: learn)", fit="known")
    add("--frame-bits", type=integer(64, 1 << 23), metavar="K",
        help="the longest frame (default: 65536)")
    add_seed(parser)
    add_json(parser)


def _link(args: argparse.Namespace, fitted: markov_model) -> Link:
    location = relay_location(args.location)
    model = args.model or ("known" if args.published else "learn")
    told = {"known": fitted, "ignore": markov_model.memoryless()}.get(model)
    link = Link(location, args.snr, model=told, order=args.order,
                relay_iterations=args.relay_iterations, published_decoder=args.published,
                seed=args.seed)
    if args.code == "published":
        return replace(link, strategy=args.strategy or "extract", doping=chosen_doping(
            args, "suggested",
            lambda: suggest_doping(location, told or fitted, args.relay_iterations)))
    refuse_published_flags(args)
    return replace(link, strategy=args.strategy or "auto", code=(
        suggest_code(location, told or fitted) if args.code == "matched" else args.code))


def _row(name: str, received: Picture, original: Picture) -> Row:
    pixels = original.samples[..., 0].size
    wrong = received.wrong_pixels(original)
    flipped = received.samples ^ original.samples
    bit_errors = sum(int(np.count_nonzero(flipped & 1 << bit))
                     for bit in range(original.depth))
    return {"receiver": name, "pixels": pixels, "pixel_errors": wrong,
            "pixel_error_rate": wrong / pixels, "bit_errors": bit_errors,
            "ber": bit_errors / (flipped.size * original.depth)}


def run(args: argparse.Namespace) -> int:
    from ..pictures.comparison import write_comparison  # Matplotlib is slow to load

    original = Picture.read(args.picture)
    outputs = args.out / "received.png", args.out / "comparison.png"
    name = input_name(args.picture)
    if args.picture != "-" and any(path.exists() and path.samefile(args.picture)
                                   for path in outputs):
        raise ValueError(f"the output would replace {name}; give another --out")
    layout = PictureLayout.of(
        original, args.layout or ("published" if args.published else "mixed"),
        args.frame_bits or (10000 if args.published else 65536))
    frames = layout.pack(original)
    sample = frames[::-(-frames.size // MAX_FITTED_BYTES)]
    fitted = fit_markov_model(sample.tobytes(), args.order, layout.segments)
    link = _link(args, fitted)
    args.out.mkdir(parents=True, exist_ok=True)

    if original.left_out:
        say(f"djscc: left out of {name}: {'; '.join(original.left_out)}")
    say(f"{layout.width} x {layout.height} pixels of {layout.planes} bits, in "
        f"{layout.frames} frames of {layout.frame_bits} bits; fitted entropy "
        f"{fitted.entropy:.3f} a bit; "
        + (f"code {link.code.name or 'as designed'}" if link.code
           else f"doping {link.doping[0]},{link.doping[1]}"))
    with tqdm(total=layout.frames, unit="frame", leave=False, disable=None) as bar:
        received = send_picture(original, layout, link,
                                lambda done: bar.update(done - bar.n))

    received["both"].write(outputs[0])
    write_comparison(outputs[1], original, received,
                     f"{Path(name).name} at Es/N0 = {args.snr:g} dB, "
                     f"relay location {link.location.name}")
    rows = [_row(*receiver, original) for receiver in received.items()]
    print_rows(rows, _COLUMNS, args.json)
    say(f"Wrote {outputs[0]} and {outputs[1]}")
    return NOT_RECOVERED if rows[-1]["pixel_errors"] else DONE
