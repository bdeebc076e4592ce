"""Time Prescient's five-minute steps on RTS-GMLC. Arguments: DAY STEPS POINTS."""

import json
import sys
import time
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import pyomo.environ as pyo
from egret.common import solver_interface
from prescient.simulator import Prescient, config
from pyomo.opt.base import OptSolver

from benchmarks.peers.rts_gmlc import source_data
from benchmarks.stopwatch import Reading, Stopwatch

_DAY_AHEAD_GAP = 0.1
"""The day-ahead commitment is not timed, so any reasonable one serves."""


class _Enough(Exception):
    """Prescient simulates whole days; this ends it sooner."""


def _admit_highs() -> None:
    """Prescient and Egret know only Pyomo's older solver interface, which HiGHS does not have."""
    highs = type(pyo.SolverFactory("highs"))
    solve = highs.solve

    def solve_as_older(solver: Any, *arguments: Any, **options: Any) -> Any:
        options.pop("warmstart", None)
        began = time.perf_counter()
        results = solve(solver, *arguments, **options)
        results.solver.wallclock_time = time.perf_counter() - began
        return results

    config.prescient_solvers.append("highs")
    highs.reset = lambda _: None
    highs.solve = solve_as_older
    solver_interface.po.base.OptSolver = (OptSolver, highs)


def _size(dispatch: dict[str, Any]) -> dict[str, int]:
    elements = dispatch["elements"]
    return {
        "units": len(elements["generator"]),
        "buses": len(elements["bus"]),
        "branches": len(elements["branch"]) + len(elements.get("dc_branch", ())),
        "points": len(dispatch["system"]["time_keys"]),
    }


def _requirements(dispatch: dict[str, Any]) -> list[str]:
    holders = [dispatch["system"], *dispatch["elements"]["area"].values()]
    return [key for holder in holders for key in holder if key.endswith("_requirement")]


def main(day: str, steps: str, points: str) -> None:
    _admit_highs()
    stopwatch, simulator = Stopwatch(), Prescient()
    step_ends: list[Reading] = []
    figures: dict[str, Any] = {}

    def after_step(_options: Any, _simulator: Any, dispatch: Any, _pricing: Any) -> None:
        step_ends.append(stopwatch.read())
        figures.update(size=_size(dispatch.data), requirements=_requirements(dispatch.data))
        if len(step_ends) > int(steps):
            raise _Enough

    simulator.config.plugin_context.register_after_operations_callback(after_step)
    with source_data() as folder, suppress(_Enough):
        simulator.simulate(
            data_path=str(folder),
            input_format="rts-gmlc",
            output_directory=str(folder.with_name("output")),
            start_date=day,
            num_days=1,
            simulate_out_of_sample=True,
            ruc_horizon=28,
            deterministic_ruc_solver="highs",
            deterministic_ruc_solver_options={"mip_rel_gap": _DAY_AHEAD_GAP, "threads": 1},
            sced_frequency_minutes=5,
            sced_horizon=int(points),
            sced_solver="highs",
            sced_solver_options={"threads": 1},
        )
    timed = {"steps": len(step_ends) - 1, **asdict(step_ends[-1] - step_ends[0])}
    print(json.dumps(figures | timed))


if __name__ == "__main__":
    main(*sys.argv[1:])
