"""Running a program on one thread, and measuring it from outside.

A child's peak memory starts at its parent's, so nothing that calls this may import NumPy or more.
"""

import json
import os
import resource
import shlex
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
MARCY = Path(sys.executable).with_name("marcy")

Figures = dict[str, Any]

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_RUSAGE_BYTES = 1 if sys.platform == "darwin" else 1024
_WATCH_SECONDS = 0.5
_LINES_SHOWN = 8


class BenchmarkError(Exception):
    """A measurement could not be made."""


@dataclass(frozen=True)
class Finished:
    """A program that has ended."""

    command: str
    status: int
    output: str
    errors: str
    cpu_seconds: float
    """User and system, with that of its children."""
    wall_seconds: float
    peak_mb: float
    """The resident memory of its largest process."""

    @property
    def usage(self) -> Figures:
        """What it used."""
        return {name: getattr(self, name) for name in ("cpu_seconds", "wall_seconds", "peak_mb")}

    def succeeded(self) -> "Finished":
        """Itself, unless it failed."""
        if self.status:
            last_lines = self.errors.strip().splitlines()[-_LINES_SHOWN:]
            heading = f"`{self.command}` ended with status {self.status}:"
            raise BenchmarkError("\n".join([heading, *last_lines]))
        return self


def peak_mb(usage: resource.struct_rusage) -> float:
    """The most resident memory, in millions of bytes."""
    return usage.ru_maxrss * _RUSAGE_BYTES / 1e6


def run(
    *command: object, limit_s: int | None = None, watch: Callable[[int], None] | None = None
) -> Finished:
    """Run to the end, or to `limit_s` of CPU. `watch` is given its process id twice a second."""
    words = [str(word) for word in command]
    shown = shlex.join([Path(words[0]).name, *words[1:]])
    print(f"$ {shown}", file=sys.stderr)

    def limit_cpu() -> None:
        if limit_s is not None:
            resource.setrlimit(resource.RLIMIT_CPU, (limit_s, limit_s))

    with TemporaryFile("w+") as output, TemporaryFile("w+") as errors:
        began = time.perf_counter()
        environment = os.environ | _ONE_THREAD
        with subprocess.Popen(
            words, stdout=output, stderr=errors, cwd=ROOT, env=environment, preexec_fn=limit_cpu
        ) as process:
            status, usage = _wait(process.pid, watch)
        wall_seconds, cpu_seconds = time.perf_counter() - began, usage.ru_utime + usage.ru_stime
        print(f"  {cpu_seconds:.1f} CPU s, {peak_mb(usage):.0f} MB", file=sys.stderr)
        if status and limit_s is not None and cpu_seconds > limit_s - 1:
            raise BenchmarkError(f"`{shown}` was stopped at the limit of {limit_s} CPU seconds.")
        output.seek(0)
        errors.seek(0)
        return Finished(
            shown, status, output.read(), errors.read(), cpu_seconds, wall_seconds, peak_mb(usage)
        )


def run_module(python: Path | str, module: str, *arguments: object, limit_s: int) -> Figures:
    """The figures that a probe or a peer prints, and what its whole process used."""
    finished = run(python, "-m", f"benchmarks.{module}", *arguments, limit_s=limit_s).succeeded()
    return json.loads(finished.output.splitlines()[-1]) | finished.usage


def tree_mb(pid: int) -> float:
    """The resident memory of a process and its descendants. Shared pages count in each."""
    listing = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,rss="], text=True)
    processes = [tuple(map(int, line.split())) for line in listing.splitlines()]
    family = {pid}
    while born := {child for child, parent, _ in processes if parent in family} - family:
        family |= born
    return sum(kib for member, _, kib in processes if member in family) * 1024 / 1e6


def _wait(pid: int, watch: Callable[[int], None] | None) -> tuple[int, resource.struct_rusage]:
    while True:
        ended, status, usage = os.wait4(pid, os.WNOHANG if watch else 0)
        if ended or watch is None:
            return os.waitstatus_to_exitcode(status), usage
        watch(pid)
        time.sleep(_WATCH_SECONDS)
