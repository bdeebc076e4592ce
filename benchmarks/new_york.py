"""New York days: the built-in case on NYISO's real inputs, as uncalibrated backcasts.

Each day is cleared in a process of its own, and the CPU time of each market is read inside it.
Day-ahead is the lead-in and every pass; real time is every RTC and RTD run. Both include building
the models and the result tables. Only the time in `Highs.run` counts as inside HiGHS.

The last day is then put through `marcy run`, which is measured from outside: start-up, reading,
Dagster, clearing, checking and posting. `--calibration` applies only to these runs.
"""

from datetime import date
from statistics import mean
from tempfile import TemporaryDirectory

from benchmarks.process import Figures, run
from benchmarks.report import Report
from benchmarks.settings import Settings

TITLE = "New York days"
_DAYS = (date(2019, 1, 17), date(2019, 4, 17), date(2019, 7, 17), date(2019, 10, 17))
_LONGEST_DAY_H = 25
_MARKETS = {"dam": "day-ahead", "both": "both markets"}


def measure(settings: Settings, report: Report) -> None:
    """Clear each day, then post the last."""
    days = settings.days_or(*_DAYS)
    cleared, posted = {}, {}
    for day in days:
        with report.attempt():
            cleared[str(day)] = settings.clear_new_york(day, "--real-time-hours", _LONGEST_DAY_H)
    for market in _MARKETS:
        with report.attempt(), TemporaryDirectory() as out:
            command = settings.marcy_run(days[-1:], out, "--market", market)
            posted[market] = run(*command, limit_s=settings.limit).succeeded().usage
    report.figures.update(cleared=cleared, posted=posted)

    report.say("Clearing alone, in CPU seconds on one thread, with no calibration.")
    report.table([_cleared_row(day, figures) for day, figures in cleared.items()])
    report.say(f"The whole of `marcy run {days[-1]} --calibration {settings.calibration}`.")
    report.table([_posted_row(market, usage) for market, usage in posted.items()])
    if cleared:
        _judge(list(cleared.values()), report)


def _judge(days: list[Figures], report: Report) -> None:
    seconds = mean(day["day_ahead"]["seconds"] for day in days)
    gap = max(day["proven_gap"] for day in days)
    share = _highs_share(*(day["real_time"] for day in days))
    report.target("a day-ahead day in 15 s", f"{seconds:.1f} s on average", seconds <= 15)
    report.target("a proven gap of 0.5% or better", f"at most {gap:.2%}", gap <= 0.005)
    report.target("70% of real time inside HiGHS", f"{share:.1%}", share >= 0.7)


def _highs_share(*timed: Figures) -> float:
    return sum(part["highs_seconds"] for part in timed) / sum(part["seconds"] for part in timed)


def _cleared_row(day: str, figures: Figures) -> dict[str, str]:
    return {
        "day": day,
        "units": str(figures["units"]),
        "day-ahead, s": f"{figures['day_ahead']['seconds']:.1f}",
        "proven gap": f"{figures['proven_gap']:.2%}",
        "real time, s": f"{figures['real_time']['seconds']:.1f}",
        "of real time in HiGHS": f"{_highs_share(figures['real_time']):.0%}",
    }


def _posted_row(market: str, usage: Figures) -> dict[str, str]:
    return {
        "posting": _MARKETS[market],
        "CPU s": f"{usage['cpu_seconds']:.1f}",
        "wall s": f"{usage['wall_seconds']:.1f}",
        "peak MB": f"{usage['peak_mb']:,.0f}",
    }
