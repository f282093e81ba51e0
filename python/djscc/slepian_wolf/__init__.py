# SPDX-License-Identifier: GPL-3.0-or-later
"""Slepian-Wolf coding of two correlated sources or files, and reconciliation."""

from .._slepian_wolf import (
    correlation_capacities, flip_for_capacity, hidden_markov_model, pair_model,
    pair_source, pair_source_b, reconciliation_receiver, reconciliation_receiver_fb,
    reconciliation_scheme, reconciliation_sender, reconciliation_sender_bb, sw_condition,
    sw_decoder, sw_decoder_fb, sw_design, sw_encoder, sw_encoder_bb, sw_layout, sw_scheme)
from ..decoding import sw_result
from .experiment import SlepianWolfExperiment
from .file_decoder import sw_decode_files
from .file_encoder import sw_encode_file, sw_encode_more

__all__ = [
    "SlepianWolfExperiment", "correlation_capacities", "flip_for_capacity",
    "hidden_markov_model", "pair_model", "pair_source", "pair_source_b",
    "reconciliation_receiver", "reconciliation_receiver_fb", "reconciliation_scheme",
    "reconciliation_sender", "reconciliation_sender_bb", "sw_condition",
    "sw_decode_files", "sw_decoder", "sw_decoder_fb", "sw_design", "sw_encode_file",
    "sw_encode_more", "sw_encoder", "sw_encoder_bb", "sw_layout", "sw_result",
    "sw_scheme",
]
