"""Sweeps, EXIT charts and plots."""

from .._analysis import bpsk_capacity, bpsk_limit, j_function, j_inverse
from .exit_curves import ExitCurve, exit_curve
from .exit_plots import plot_exit_chart, plot_exit_planes
from .exit_relay import (ExitPlane, accumulator_exit_curve, outer_exit_curve,
                         outer_exit_plane)
from .exit_tunnel import ExitThreshold, exit_threshold
from .exit_vlc import vlc_channel_exit_curve, vlc_source_exit_curve
from .experiment import Experiment
from .information import mutual_information, prior_llrs
from .plots import plot_results
from .results import Results, read_results, write_csv
from .sweeps import replay, sweep
from .threshold import find_threshold
from .trajectory import relay_trajectory
from .uncoded import UncodedExperiment

__all__ = [
    "ExitCurve", "ExitPlane", "ExitThreshold", "Experiment", "Results",
    "UncodedExperiment", "accumulator_exit_curve", "bpsk_capacity", "bpsk_limit",
    "exit_curve", "exit_threshold", "find_threshold", "j_function", "j_inverse",
    "mutual_information", "outer_exit_curve", "outer_exit_plane", "plot_exit_chart",
    "plot_exit_planes", "plot_results", "prior_llrs", "read_results", "relay_trajectory",
    "replay", "sweep", "vlc_channel_exit_curve", "vlc_source_exit_curve", "write_csv",
]
