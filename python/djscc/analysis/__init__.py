"""Sweeps, EXIT charts and plots."""

from .._analysis import bpsk_capacity, bpsk_limit, j_function, j_inverse
from .experiment import Experiment
from .information import mutual_information, prior_llrs
from .plots import plot_results
from .results import Results, read_results, write_csv
from .sweeps import replay, sweep
from .threshold import find_threshold
from .uncoded import UncodedExperiment

__all__ = [
    "Experiment", "Results", "UncodedExperiment", "bpsk_capacity", "bpsk_limit",
    "find_threshold", "j_function", "j_inverse", "mutual_information", "plot_results",
    "prior_llrs", "read_results", "replay", "sweep", "write_csv",
]
