"""What a system tells a sweep about itself."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, Mapping


class Experiment(ABC):
    """A system with all its settings but the one that a sweep varies.

    Subclasses are frozen dataclasses whose fields are numbers, strings, None and tuples
    of those. So an experiment can be sent to another process, and its fields are the
    settings that a result file records.
    """

    system: ClassVar[str]
    """The name after `djscc sim`."""

    @property
    def axis(self) -> str:
        """The name of the varied setting, as a key of result rows."""
        return "snr_db"

    @property
    def axis_label(self) -> str:
        """The varied setting as a plot names it."""
        return "Es/N0 (dB)"

    @property
    def errors_fall(self) -> bool:
        """Whether errors become rarer as the varied setting grows."""
        return True

    @property
    def error_rates(self) -> Mapping[str, tuple[str, str]]:
        """The rates that get intervals: each name's counters of errors and of items."""
        return {"ber": ("bit_errors", "bits")}

    @abstractmethod
    def trial(self, point: float) -> Any:
        """A new `djscc.trial` at one value of the varied setting."""

    def limit(self) -> float | None:
        """The value of the varied setting past which no code can work, if it is known."""
        return None

    def extra_rates(self, totals: Mapping[str, int]) -> dict[str, float]:
        """Columns beyond BER and FER, from `frames` and the sums of the counters."""
        return {}
