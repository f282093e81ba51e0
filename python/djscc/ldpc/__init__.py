# SPDX-License-Identifier: GPL-3.0-or-later
"""LDPC codes, their encoders and decoders, and their sweeps."""

from .._ldpc import (
    fec_decoder, fec_encoder, ldpc_code, ldpc_trial, syndrome_decoder,
    syndrome_decoder_fb, syndrome_encoder, syndrome_encoder_bb)
from ..decoding import syndrome_result
from .._moved import names_moved_to
from .simulation import LdpcExperiment

__all__ = [
    "LdpcExperiment", "fec_decoder", "fec_encoder", "ldpc_code", "ldpc_trial",
    "syndrome_decoder", "syndrome_decoder_fb", "syndrome_encoder", "syndrome_encoder_bb",
    "syndrome_result",
]

__getattr__ = names_moved_to(__name__, "slepian_wolf")
