"""Sweeps, EXIT charts and plots."""

from .._analysis import bpsk_capacity, bpsk_limit, j_function, j_inverse
from .experiment import Experiment

__all__ = ["Experiment", "bpsk_capacity", "bpsk_limit", "j_function", "j_inverse"]
