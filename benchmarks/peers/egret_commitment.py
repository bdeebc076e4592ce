"""Commit a pglib-uc case with Egret's tight formulation. Arguments: FILE GAP."""

import json
import sys

from egret.models.unit_commitment import solve_unit_commitment
from egret.parsers.pglib_uc_parser import create_ModelData


def main(path: str, gap: str) -> None:
    solved, results = solve_unit_commitment(
        create_ModelData(path),
        "highs",
        solver_tee=False,
        # Egret drops its own `mipgap` when the solver is HiGHS.
        solver_options={"mip_rel_gap": float(gap), "threads": 1},
        return_results=True,
    )
    objective = solved.data["system"]["total_cost"]
    print(json.dumps({"objective": objective, "bound": results.problem.lower_bound}))


if __name__ == "__main__":
    main(*sys.argv[1:])
