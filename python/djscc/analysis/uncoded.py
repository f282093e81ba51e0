"""BPSK with no code, whose error rates are known exactly."""

from dataclasses import dataclass
from typing import Any

from .._analysis import uncoded_trial
from .experiment import Experiment


@dataclass(frozen=True)
class UncodedExperiment(Experiment):
    """Hard decisions on BPSK. With `fading` each frame has one Rayleigh amplitude."""

    system = "uncoded"

    frame_bits: int = 1000
    fading: bool = False

    def trial(self, point: float) -> Any:
        return uncoded_trial(self.frame_bits, point, self.fading)
