"""A benchmark's findings, as Markdown."""

import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

from benchmarks.process import ROOT, BenchmarkError, Figures


@dataclass(frozen=True)
class Target:
    """A figure that Marcy aims for."""

    wanted: str
    measured: str
    met: bool


@dataclass
class Report:
    """Filled in as a benchmark runs, so that one failure loses nothing else."""

    title: str
    figures: Figures = field(default_factory=dict)
    """Every measurement, unrounded."""
    blocks: list[str] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Note a measurement that fails, and carry on."""
        try:
            yield
        except BenchmarkError as error:
            print(error, file=sys.stderr)
            self.failures.append(str(error))

    def say(self, paragraph: str) -> None:
        """Add a paragraph."""
        self.blocks.append(paragraph)

    def table(self, rows: Sequence[dict[str, str]]) -> None:
        """Add a table of figures, whose headings are the rows' keys."""
        if rows:
            self.blocks.append(_table(rows, "---:"))

    def target(self, wanted: str, measured: str, met: bool) -> None:
        """Add a target."""
        self.targets.append(Target(wanted, measured, met))

    def markdown(self, command: str, machine: str) -> str:
        """A section for a page of the docs. No target is judged on part of the measurements."""
        verdicts = ("unknown", "unknown") if self.failures else ("**no**", "yes")
        targets = [
            {"target": target.wanted, "measured": target.measured, "met": verdicts[target.met]}
            for target in self.targets
        ]
        blocks = [
            f"## {self.title}",
            *self.blocks,
            *([_table(targets, "---")] if targets else []),
            *(f"**Failed:**\n\n```\n{failure}\n```" for failure in self.failures),
            f"Measured by `{command}` on {machine}.",
        ]
        return "\n\n".join(blocks) + "\n"


def describe_machine() -> str:
    """The hardware, and the versions that decide speed."""
    memory_gb = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 1e9
    return (
        f"{_processor()}, {os.cpu_count()} cores, {memory_gb:.0f} GB, {platform.system()}; "
        f"Python {platform.python_version()}, HiGHS {version('highspy')}, Marcy {_revision()}"
    )


def _processor() -> str:
    details = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", details.read_text()) if details.exists() else None
    return named[1] if named else platform.processor() or platform.machine()


def _revision() -> str:
    if not (ROOT / ".git").exists():
        return version("marcy")
    described = subprocess.check_output(["git", "describe", "--always", "--dirty"], cwd=ROOT)
    return f"{version('marcy')} ({described.decode().strip()})"


def _table(rows: Sequence[dict[str, str]], alignment: str) -> str:
    headings = list(rows[0])
    rule = ["---", *[alignment] * (len(headings) - 1)]
    cells = ([row.get(heading, "") for heading in headings] for row in rows)
    return "\n".join(f"| {' | '.join(line)} |" for line in (headings, rule, *cells))
