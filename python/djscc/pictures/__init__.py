# SPDX-License-Identifier: GPL-3.0-or-later
"""Pictures and sound as frames of bits, and their trip through the simulated relays."""

from .layout import PictureLayout
from .losses import LeftOutWarning
from .picture import Picture
from .sound import Sound
from .tiles import TileLayout

__all__ = ["LeftOutWarning", "Picture", "PictureLayout", "Sound", "TileLayout"]
