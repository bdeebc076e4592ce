"""Starts, stops, run times and start costs, in the three-variable form of Rajan and Takriti."""

import numpy as np

from marcy.day import Flags, WarmStart
from marcy.market.model.supply import Supply
from marcy.market.setting import Horizon, Setting
from marcy.market.solver.block import Block
from marcy.market.solver.compile import Expression
from marcy.market.solver.program import Program
from marcy.market.system import System

_INSTANT_H = 1e-9


class Commitment:
    """The rows that tie one point's commitment to the others'."""

    def __init__(self, program: Program, system: System, horizon: Horizon, supply: Supply) -> None:
        self._system, self._fleet, self._horizon = system, system.fleet, horizon
        self._on = supply.on
        self._start_h = (np.cumsum(horizon.hours) - horizon.hours).tolist()
        self._on_before = program.variables("on_before", horizon.decides, points=1)
        self.start = program.variables("start", horizon.decides)
        self.stop = program.variables("stop", horizon.decides)
        program.require(
            "starts_and_stops",
            np.flatnonzero(horizon.decides),
            lambda g, t: self._on[g, t] + self.stop[g, t] == self.was_on(g, t) + self.start[g, t],
        )
        self._add_run_times(program)
        self._warm: list[tuple[Block, list[WarmStart | None]]] = []
        self._reliability_shortage = None
        if horizon.decides.any() and not horizon.real_time:
            self._add_warm_starts(program)
            self._add_local_reliability(program, supply)

    def was_on(self, g: int, t: int) -> Expression:
        """A unit's commitment at the point before."""
        return self._on[g, t - 1] if t else self._on_before[g, 0]

    def apply(self, setting: Setting) -> None:
        """Set the state before the first point, and the start costs."""
        before = setting.before.on[:, None]
        self._on_before.bound(np.nan_to_num(before, nan=0), np.nan_to_num(before, nan=1))
        may_change = np.ones(setting.on_min.shape)
        may_change[:, :1] = ~np.isnan(before)
        self.start.bound(0, may_change)
        self.stop.bound(0, may_change)
        startup = setting.costs.startup
        self.start.charge(startup)
        for block, categories in self._warm:
            cost = np.array([np.inf if warm is None else warm.cost for warm in categories])
            block.charge(np.minimum(cost[:, None] - startup, 0))

    def _since(self, t: int, hours: float) -> list[int]:
        """The points, up to `t`, that began less than some hours before it."""
        earliest_h = self._start_h[t] - hours + _INSTANT_H
        return [s for s in range(t) if self._start_h[s] > earliest_h] + [t]

    def _add_run_times(self, program: Program) -> None:
        fleet, horizon = self._fleet, self._horizon
        shortest_h = horizon.hours.min()
        # Without these rows a start and a stop could cancel, which pays only where they loosen
        # a ramp limit or earn a warm start.
        exposed = fleet.where(lambda u: u.offer.warm_starts or u.startup_mw or u.shutdown_mw)
        outage: Flags = ~fleet.in_service(fleet.available_mw) & (not horizon.real_time)

        def min_up(g: int, t: int) -> Expression:
            window = self._since(t, fleet.min_up_h[g])
            # An outage ends a run, however short it was.
            while not horizon.real_time and len(window) > 1 and outage[g, window[1:]].any():
                window = window[1:]
            return sum(self.start[g, s] for s in window) <= self._on[g, t]

        def min_down(g: int, t: int) -> Expression:
            window = self._since(t, fleet.min_down_h[g])
            return sum(self.stop[g, s] for s in window) + self._on[g, t] <= 1

        for name, hours, rule in (
            ("minimum_run_time", fleet.min_up_h, min_up),
            ("minimum_down_time", fleet.min_down_h, min_down),
        ):
            units = np.flatnonzero(horizon.decides & ((hours > shortest_h) | exposed))
            program.require(name, units, rule)

    def _add_warm_starts(self, program: Program) -> None:
        """A start earns a category's discount if the last stop was recent enough.

        After Morales-España, Latorre and Ramos, IEEE Trans. Power Systems 28(4), 2013.
        """
        units, decides = self._fleet.units, self._horizon.decides
        for n in range(max((len(unit.offer.warm_starts) for unit in units), default=0)):
            self._add_warm_category(program, n)
        program.require(
            "one_category_of_start",
            np.flatnonzero(decides & self._fleet.where(lambda unit: unit.offer.warm_starts)),
            lambda g, t: sum(block[g, t] for block, _ in self._warm) <= self.start[g, t],
        )

    def _add_warm_category(self, program: Program, n: int) -> None:
        units = self._fleet.units
        categories = [[*unit.offer.warm_starts[n:], None][0] for unit in units]
        members = self._horizon.decides & np.array([warm is not None for warm in categories])
        warm = program.variables("warm_start", members)
        self._warm.append((warm, categories))

        def recent_stop(g: int, t: int) -> Expression:
            unit = units[g]
            below_h = unit.offer.warm_starts[n].below_off_h
            initial = unit.initial
            if initial and not initial.on and initial.for_h + self._start_h[t] < below_h:
                return None
            warmer_h = unit.offer.warm_starts[n - 1].below_off_h if n else unit.min_down_h
            stops = sorted({*self._since(t, below_h)} - {*self._since(t, warmer_h)})
            return warm[g, t] <= sum(self.stop[g, s] for s in stops)

        program.require("recent_stop", np.flatnonzero(members), recent_stop)

    def _add_local_reliability(self, program: Program, supply: Supply) -> None:
        needs, fleet = self._system.day.local_reliability, self._fleet
        shortage = program.variables("local_reliability_shortage_mw", len(needs))
        shortage.charge(self._system.rules.penalties.local_reliability)

        def enough_committed(n: int, t: int) -> Expression:
            units = [fleet.index[name] for name in needs[n].units]
            committed = sum(float(fleet.available_mw[g, t]) * supply.on[g, t] for g in units)
            return committed + shortage[n, t] >= float(needs[n].committed_mw[t])

        program.require("local_reliability", range(len(needs)), enough_committed)
        self._reliability_shortage = shortage

    @property
    def reliability_shortage(self) -> Block | None:
        """[requirement, point] Local reliability capacity that could not be committed."""
        return self._reliability_shortage
