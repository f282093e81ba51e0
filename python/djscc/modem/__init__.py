# SPDX-License-Identifier: GPL-3.0-or-later
"""The burst modem, and the stations that put the systems on the air."""

from .._modem import (
    air_channel, air_channel_cc, air_impairments, air_survey, burst_combiner,
    burst_format, burst_label, burst_pairer_ff, burst_receiver, burst_receiver_cf,
    burst_transmitter, burst_transmitter_bc, burst_transmitter_fc, demapper, demapper_cf,
    received_burst)
from .experiment import ModemExperiment
from .stations import destination_station, relay_station, source_station
from .sw_stations import sw_destination_station, sw_source_station

__all__ = [
    "ModemExperiment", "air_channel", "air_channel_cc", "air_impairments", "air_survey",
    "burst_combiner", "burst_format", "burst_label", "burst_pairer_ff", "burst_receiver",
    "burst_receiver_cf", "burst_transmitter", "burst_transmitter_bc",
    "burst_transmitter_fc", "demapper", "demapper_cf", "destination_station",
    "received_burst", "relay_station", "source_station", "sw_destination_station",
    "sw_source_station",
]
