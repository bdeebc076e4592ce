"""CPU time inside a process, and the part of it that HiGHS spends solving."""

import time
from dataclasses import dataclass

import highspy


@dataclass(frozen=True)
class Reading:
    """CPU seconds."""

    seconds: float
    highs_seconds: float

    def __sub__(self, earlier: "Reading") -> "Reading":
        return Reading(self.seconds - earlier.seconds, self.highs_seconds - earlier.highs_seconds)


class Stopwatch:
    """Only `Highs.run` counts as inside HiGHS: passing it a model or a change does not."""

    def __init__(self) -> None:
        self._highs_seconds = 0.0
        run = highspy.Highs.run

        def timed_run(highs: highspy.Highs) -> highspy.HighsStatus:
            began = time.process_time()
            status = run(highs)
            self._highs_seconds += time.process_time() - began
            return status

        highspy.Highs.run = timed_run

    def read(self) -> Reading:
        """The totals so far."""
        return Reading(time.process_time(), self._highs_seconds)
