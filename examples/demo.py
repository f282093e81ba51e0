# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends the photograph that Matplotlib ships through the relay system.

At this SNR the published system loses the picture. With a matched code and the model of
pixels it arrives whole, at the receiver that uses both the relay and that model.
Further arguments go to `djscc image`, as in: demo.py --snr -7 --out elsewhere
"""

import sys

from gnuradio.djscc.cli import main
from matplotlib.cbook import get_sample_data

BEST = ["--code", "matched", "--snr", "-12", "--with-published"]
PUBLISHED_CODE = ["--snr", "-8.3", "--doping", "1,16"]

if __name__ == "__main__":
    photograph = str(get_sample_data("grace_hopper.jpg", asfileobj=False))
    wants_published = any(word.startswith(("--pub", "--dop")) for word in sys.argv)
    sys.exit(main(["image", photograph, "--location", "B", "--out", "demo",
                   *(PUBLISHED_CODE if wants_published else BEST), *sys.argv[1:]]))
