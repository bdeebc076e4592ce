"""Backfills of day-ahead days through `marcy run`, by the clock on the wall.

Eight days are posted with one worker and then with two, each time into an empty folder, start-up
included. The two runs must post the same bytes.

With `--long`, all of 2019 is instead posted once, on every core, while the resident memory of the
whole process tree is sampled twice a second. Days differ, so memory is called flat when its median
in the last quarter of the run is within 10% of that in the first.
"""

import hashlib
import os
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.process import BenchmarkError, Figures, run, tree_mb
from benchmarks.report import Report
from benchmarks.settings import Settings

TITLE = "Backfills"
_FEW_DAYS = tuple(date(2019, 7, day) for day in range(8, 16))
_YEAR = tuple(date(2019, 1, 1) + timedelta(n) for n in range(365))
_QUARTERS = ("first", "second", "third", "last")


def measure(settings: Settings, report: Report) -> None:
    """Compare workers, or watch one long run."""
    (_watch_memory if settings.long else _compare_workers)(settings, report)


def _compare_workers(settings: Settings, report: Report) -> None:
    days, runs = settings.days_or(*_FEW_DAYS), report.figures
    for workers in ("1", "2"):
        with TemporaryDirectory() as out:
            command = settings.marcy_run(days, out, "--market", "dam", "--workers", workers)
            runs[workers] = run(*command).succeeded().usage | {"sha256": _hash_of_postings(out)}
    report.say(f"{_described(days, settings)}.")
    report.table([_row(workers, usage, len(days)) for workers, usage in runs.items()])
    speed = runs["1"]["wall_seconds"] / runs["2"]["wall_seconds"]
    same = runs["1"]["sha256"] == runs["2"]["sha256"]
    report.target("two workers give 1.7 times one", f"{speed:.2f} times", speed >= 1.7)
    report.target("the CSV postings have the same bytes", "same" if same else "different", same)


def _watch_memory(settings: Settings, report: Report) -> None:
    days, workers = settings.days_or(*_YEAR), str(os.cpu_count())
    samples_mb: list[float] = []
    with TemporaryDirectory() as scratch:
        out = settings.postings or Path(scratch)
        if any(out.glob("results/*")):
            raise BenchmarkError(f"{out} has postings already. Name an empty folder.")
        command = settings.marcy_run(days, out, "--market", "dam", "--workers", workers)
        finished = run(*command, watch=lambda pid: samples_mb.append(tree_mb(pid)))
        posted = len(list(out.glob("results/*/dam_summary.json")))
    report.figures.update(finished.usage, posted=posted, tree_mb=samples_mb, log=finished.errors)
    report.say(f"{_described(days, settings)}.")
    report.table([_row(workers, finished.usage, len(days))])
    report.target("every day is posted", f"{posted} of {len(days)}", posted == len(days))
    _judge_memory(samples_mb, report)
    finished.succeeded()


def _judge_memory(samples_mb: list[float], report: Report) -> None:
    if not (length := len(samples_mb) // len(_QUARTERS)):
        return
    quarters = {name: samples_mb[n * length :][:length] for n, name in enumerate(_QUARTERS)}
    report.say("The resident memory of all its processes, with shared pages counted in each.")
    report.table(
        [
            {"quarter": name, "median MB": f"{median(mb):,.0f}", "peak MB": f"{max(mb):,.0f}"}
            for name, mb in quarters.items()
        ]
    )
    growth = median(quarters["last"]) / median(quarters["first"]) - 1
    report.target("memory is flat, to within 10%", f"{growth:+.1%}", growth <= 0.1)


def _described(days: list[date], settings: Settings) -> str:
    span = f"{len(days)} day-ahead days from {days[0]} to {days[-1]}"
    return f"{span}, with `--calibration {settings.calibration} --reserves {settings.reserves}`"


def _hash_of_postings(out: str) -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(out, "public", "csv").rglob("*.csv")):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()


def _row(workers: str, usage: Figures, days: int) -> dict[str, str]:
    return {
        "workers": workers,
        "wall time": str(timedelta(seconds=round(usage["wall_seconds"]))),
        "wall s a day": f"{usage['wall_seconds'] / days:.1f}",
        "CPU s a day": f"{usage['cpu_seconds'] / days:.1f}",
        "largest process, MB": f"{usage['peak_mb']:,.0f}",
    }
