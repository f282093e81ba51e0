# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads earlier result files in today's words."""

import re

from .tally import Row

OLD_VLC_MODELS = {"true": "known", "blind": "learn", "memoryless": "ignore"}
OLD_SW_NAMES = {"p1": "flip_0", "p2": "flip_1"}
_MODEM_ADDITIONS: Row = {
    "modulation": "bpsk", "version": None, "echoes": [], "doppler": 0, "tone_db": None,
    "tone_frequency": 0.1, "click_rate": 0, "click_db": 40, "rate_ratio": 1,
    "adc_bits": 0}
_RELAY_ADDITIONS: Row = {"code": "published", "strategy": "extract", "relays": 1,
                         "direct": True, "flip": None, "fading": "none",
                         "rice_factor": 4.0}


def settings_of(header: Row) -> Row:
    """A file's settings as the fields of its experiment."""
    settings = dict(header["settings"])
    system = header["system"] if header.get("format_version") == 1 else None
    if header["system"] == "relay":
        settings |= {key: value for key, value in _RELAY_ADDITIONS.items()
                     if key not in settings}
    elif system == "uncoded" and "fading" in settings:
        fades = settings.pop("fading")
        settings["fading_bits"] = settings.get("frame_bits") if fades else 0
    elif system == "modem":
        settings = _MODEM_ADDITIONS | settings
    elif system == "vlc" and str(settings.get("model")) in OLD_VLC_MODELS:
        settings["model"] = OLD_VLC_MODELS[settings["model"]]
    elif system == "sw" and "learn" in settings:
        names = OLD_SW_NAMES | {"model": "correlation"}
        settings = {names.get(name, name): value for name, value in settings.items()}
        settings["model"] = "learn" if settings.pop("learn") else "known"
    return settings


def row_of(header: Row, row: Row) -> Row:
    """A row with the columns that version 2 adds: ber_after_3 beside ber_3, and so on."""
    if (header["format_version"], header["system"]) != (1, "vlc"):
        return row
    return row | {key.replace("_", "_after_"): value for key, value in row.items()
                  if re.fullmatch(r"(ber|ser|lev)_\d+", key)}
