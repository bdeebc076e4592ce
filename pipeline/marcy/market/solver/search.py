"""Commitment from the relaxation: solve the LP, search near it, and stop at a proven gap.

Every limit here counts nodes or rounds, never seconds, so a result is the same on any machine.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import highspy
import numpy as np

from marcy.day.series import Flags, Floats
from marcy.market.solver.block import Block
from marcy.market.solver.program import InfeasibleError, Program, new_highs

_INTEGRAL = 1e-6
_SMALL = 600
"""With this few open decisions, a search of them all to optimality is quick."""
_EXACT_GAP = 1e-7
_DIVE_SHARE = 0.4
"""Of the fractional units, rounded in each round."""
_DIVE_PATIENCE, _DIVE_DECAY = 12, 0.7
_DIVE_BAND = 0.25
"""A unit is rounded up where it is within this of its highest fraction."""
_REACH = 1
"""The points on each side of a fractional one that stay open with it."""
_NEAR_NODES = 50
_SMALL_NODES = 2000
_NO_LIMIT = 2**31 - 1


@dataclass(frozen=True)
class Commitment:
    """The best commitment found, and a bound that no other can beat."""

    on: Floats
    objective: float
    bound: float

    @property
    def gap(self) -> float:
        """The proven gap, as a share of the objective."""
        return max(0.0, self.objective - self.bound) / max(abs(self.objective), 1.0)


class Search:
    """A search for whole values of `on`. `solve` re-solves the LP, adding any violated rows."""

    def __init__(self, program: Program, on: Block, decided: Flags, solve: Callable[[], float]):
        self._program, self._on, self._solve = program, on, solve
        self._lower, self._upper = on.lower, on.upper
        self._open = (self._lower < self._upper) & decided[:, None]
        self._best: Floats | None = None
        self._start: Floats | None = None
        self._objective = np.inf
        self._bound = -np.inf

    def run(self, gap: float, slack: float = 0.0) -> Commitment:
        """Find a commitment within the share `gap`, or `slack` dollars, of the best possible.

        The program is left solved with that commitment fixed.
        """

        def proven(share: float) -> bool:
            allowed = max(share * abs(self._objective), slack if share == gap else 0.0, 1e-6)
            return self._best is not None and self._objective - self._bound <= allowed

        self._bound = self._solve()
        relaxed = self._on.value
        self._dive(relaxed)
        if self._open.sum() <= _SMALL:
            self._search_all(_EXACT_GAP, _SMALL_NODES, lambda: proven(_EXACT_GAP))
        elif not proven(gap):
            self._search_near(relaxed, gap)
        if not proven(gap):
            self._search_all(gap, _NO_LIMIT, lambda: proven(gap), slack)
        if self._best is None:
            raise InfeasibleError("no commitment meets the hard limits")
        if not np.array_equal(self._on.value.round(), self._best):
            self._try(self._best)
        self._on.fix(self._best)
        return Commitment(self._best, self._objective, min(self._bound, self._objective))

    def _fractional(self, on: Floats) -> Flags:
        return self._open & (np.abs(on - on.round()) > _INTEGRAL)

    def _dive(self, on: Floats) -> None:
        """Round the units that the LP is surest of, re-solve, and repeat until all are whole."""
        lower, upper = self._lower.copy(), self._upper.copy()
        rounds = 0
        while (fractional := self._fractional(on)).any():
            # A fraction that is rounded down may only move to another unit, so the bar sinks.
            rounds += 1
            patience = _DIVE_DECAY ** max(rounds - _DIVE_PATIENCE, 0)
            bar, share = 0.5 * patience, 1 - (1 - _DIVE_SHARE) * patience
            units = np.flatnonzero(fractional.any(axis=1))
            peak = np.where(fractional, on, 0).max(axis=1)
            surest = units[np.argsort(-np.abs(peak[units] - bar), kind="stable")]
            for g in surest[: math.ceil(share * len(units))]:
                if peak[g] >= bar:
                    lower[g] = np.maximum(lower[g], on[g] >= max(bar, peak[g] - _DIVE_BAND))
                else:
                    upper[g] = np.where(fractional[g], 0, upper[g])
            self._on.bound(lower, upper)
            try:
                self._solve()
            except InfeasibleError:
                return
            on = self._on.value
        self._try(on.round())

    def _search_near(self, relaxed: Floats, gap: float) -> None:
        """Fix what is integral away from the fractional points, and search the small rest."""
        near = self._fractional(relaxed)
        if self._best is not None:
            near |= self._best != relaxed.round()
        for _ in range(_REACH):
            near[:, 1:] |= near[:, :-1].copy()
            near[:, :-1] |= near[:, 1:].copy()
        self._branch(near & self._open, relaxed.round(), gap / 5, _NEAR_NODES)

    def _search_all(
        self, gap: float, nodes: int, proven: Callable[[], bool], slack: float = 0.0
    ) -> None:
        rows = -1
        while rows != self._program.row_count and not proven():
            rows = self._program.row_count
            bound = self._branch(self._open, self._lower, gap, nodes, slack)
            self._bound = max(self._bound, bound)

    def _branch(self, free: Flags, rest: Floats, gap: float, nodes: int, slack: float = 0) -> float:
        """Branch and bound on the `free` decisions, with the others at `rest`. Gives the bound."""
        self._on.bound(np.where(free, self._lower, rest), np.where(free, self._upper, rest))
        highs = new_highs()
        lp = self._program.matrices()
        lp.offset_ = self._program.offset
        highs.passModel(lp)
        whole = self._on.numbers[free[self._on.members]]
        highs.changeColsIntegrality(whole.size, whole, np.ones(whole.size, dtype=np.uint8))
        highs.setOptionValue("mip_rel_gap", gap)
        highs.setOptionValue("mip_abs_gap", max(slack, 1e-6))
        highs.setOptionValue("mip_max_nodes", nodes)
        if self._start is not None and len(self._start) == lp.num_col_:
            highs.setSolution(lp.num_col_, np.arange(lp.num_col_), self._start)
        highs.run()
        info = highs.getInfo()
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return -np.inf
        self._program.columns.value = np.array(highs.getSolution().col_value)
        self._try(self._on.value.round())
        return float(info.mip_dual_bound)

    def _try(self, on: Floats) -> None:
        self._on.fix(on)
        try:
            objective = self._solve()
        except InfeasibleError:
            return
        if objective < self._objective:
            self._best, self._objective = on, objective
            self._start = self._program.columns.value.copy()
