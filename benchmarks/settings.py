"""What the command line chose."""

import sys
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from benchmarks.process import MARCY, BenchmarkError, Figures, run_module


@dataclass(frozen=True)
class Settings:
    """The options, by the same names. Where one is empty, each benchmark has its own default."""

    source: Path
    days: list[date]
    cases: list[str]
    steps: int
    times: int
    long: bool
    calibration: str
    reserves: str
    postings: Path | None
    reuse_peers: bool
    limit: int
    out: Path

    def days_or(self, *default: date) -> list[date]:
        """The New York days to clear."""
        if not self.source.is_dir():
            raise BenchmarkError(f"{self.source} is not a folder. Name NYISO's files in --source.")
        return self.days or list(default)

    def probe(self, name: str, *arguments: object) -> Figures:
        """Run a module of `probes`."""
        return run_module(sys.executable, f"probes.{name}", *arguments, limit_s=self.limit)

    def clear_new_york(self, day: date, *options: object) -> Figures:
        """Run `probes.new_york_day`."""
        return self.probe("new_york_day", self.source, day, *options)

    def marcy_run(self, days: list[date], out: Path | str, *options: object) -> list[object]:
        """The command that clears some days afresh."""
        named = ",".join(map(str, days))
        if len(days) > 2 and (days[-1] - days[0]).days == len(days) - 1:
            named = f"{days[0]}..{days[-1]}"
        inputs = ["--source", self.source, "--calibration", self.calibration]
        inputs += ["--reserves", self.reserves]
        return [MARCY, "run", named, *inputs, "--out", out, "--force", *options]
