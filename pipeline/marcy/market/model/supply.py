"""What each unit sells, within its operating limits and along its offer curve."""

import numpy as np

from marcy.day import Flags, Floats, Product
from marcy.market.setting import Horizon, Setting
from marcy.market.solver.block import Block
from marcy.market.solver.compile import Expression
from marcy.market.solver.program import Program
from marcy.market.system import System

_TIE_BREAK = 1e-5
"""$/MWh on every reserve, so that free ones are not scheduled beyond the need."""


class Supply:
    """The units' variables, and the limits that hold at a single point."""

    def __init__(self, program: Program, system: System, horizon: Horizon) -> None:
        self._fleet = fleet = system.fleet
        self._hours, self._decides = horizon.hours, horizon.decides
        decides = horizon.decides
        self.on = program.variables("on", len(fleet))
        self.output = program.variables("output_mw", len(fleet))
        self.regulation = program.variables("regulation_mw", fleet.regulation_mw > 0)
        self.spin = program.variables("spin_mw", fleet.spin_mw > 0)
        self.running_thirty = program.variables("running_thirty_mw", fleet.running_thirty_mw > 0)
        self.non_sync = program.variables("non_sync_mw", fleet.non_sync_mw > 0)
        self.offline_thirty = program.variables("offline_thirty_mw", fleet.offline_thirty_mw > 0)
        self.sells_running = self.regulation.members | self.spin.members
        self.sells_running |= self.running_thirty.members
        self.sells_offline = self.non_sync.members | self.offline_thirty.members

        self.rating_mw = fleet.rating_mw
        self.least_mw = np.where(fleet.block, self.rating_mw, fleet.min_mw.clip(max=self.rating_mw))
        """[unit] The minimum of a committed unit, which for a fixed block is all of it."""
        varies = fleet.derated | horizon.real_time
        self.relief = program.variables("below_minimum_mw", decides & (fleet.flexible | varies))
        sells = self.sells_running | self.sells_offline
        self._available = program.variables("available_mw", sells & (~decides | varies))
        self._floor = program.variables("floor_mw", self.regulation.members & ~decides)
        self._add_operating_limits(program)
        self._add_offer_steps(program, system.edges_mw, horizon)

    def running_reserve(self, g: int, t: int) -> Expression:
        """The headroom that a running unit keeps."""
        return self.regulation[g, t] + self.spin[g, t] + self.running_thirty[g, t]

    def offline_reserve(self, g: int, t: int) -> Expression:
        """The capacity that a unit sells while off line."""
        return self.non_sync[g, t] + self.offline_thirty[g, t]

    def reserve(self, g: int, t: int, product: Product) -> Expression:
        """What a unit holds towards a product, the faster ones included."""
        held = self.spin[g, t]
        if product is not Product.SPIN:
            held = held + self.non_sync[g, t]
        if product is Product.THIRTY_MINUTE:
            held = held + self.running_thirty[g, t] + self.offline_thirty[g, t]
        return held

    def reserves_mw(self) -> dict[Product, Floats]:
        """The last solution's values of `reserve`."""
        spin_mw = self.spin.value
        ten_mw = spin_mw + self.non_sync.value
        thirty_mw = ten_mw + self.running_thirty.value + self.offline_thirty.value
        return dict(zip(Product, (spin_mw, ten_mw, thirty_mw), strict=True))

    def apply(self, setting: Setting) -> None:
        """Set the limits and the offers."""
        fleet, costs, hours = self._fleet, setting.costs, self._hours
        self.on.bound(setting.on_min, setting.on_max)
        available_mw = setting.available_mw
        floor_mw = setting.floor_mw * setting.on_min
        upper_mw = np.clip(setting.upper_mw, floor_mw, available_mw * setting.on_max)
        self.output.bound(np.clip(setting.lower_mw, floor_mw, upper_mw), upper_mw)
        self._available.fix(available_mw)
        self._floor.fix(floor_mw)
        self.relief.bound(0, (self.least_mw[:, None] - setting.floor_mw).clip(min=0))

        running = setting.on_max & ~setting.standby & ~setting.unresponsive
        offline = (~setting.on_min | setting.standby) & ~setting.unresponsive & (available_mw > 0)
        for block, most_mw, able, bid in (
            (self.regulation, fleet.regulation_mw, running, costs.regulation),
            (self.spin, fleet.spin_mw, running, costs.spin),
            (self.running_thirty, fleet.running_thirty_mw, running, costs.thirty),
            (self.non_sync, fleet.non_sync_mw, offline, costs.non_sync),
            (self.offline_thirty, fleet.offline_thirty_mw, offline, costs.thirty),
        ):
            block.bound(0, most_mw[:, None] * able)
            block.charge((bid + _TIE_BREAK) * hours)

        base = costs.price[np.arange(len(fleet)), self._base_step]
        self.on.charge(costs.no_load * hours)
        self.output.charge((base + setting.stored_value) * hours)
        for step, block in self.steps.items():
            block.charge((costs.price[:, step] - base) * hours)

    def _add_operating_limits(self, program: Program) -> None:
        on, output, relief = self.on, self.output, self.relief
        rating_mw, least_mw = self.rating_mw.tolist(), self.least_mw.tolist()
        blocks = self._decides & (self.least_mw == self.rating_mw) & ~self.sells_running
        ranged = np.flatnonzero(self._decides & ~blocks)
        program.require(
            "whole_block",
            np.flatnonzero(blocks),
            lambda g, t: output[g, t] + relief[g, t] == rating_mw[g] * on[g, t],
        )
        program.require(
            "minimum_generation",
            ranged,
            lambda g, t: (
                output[g, t] + relief[g, t] >= least_mw[g] * on[g, t] + self.regulation[g, t]
            ),
        )
        # With start and stop limits, a tighter form of this row is among the ramping rows.
        limited = self._fleet.where(lambda u: u.reserves_use_ramp)
        program.require(
            "committed_capacity",
            ranged[~limited[ranged]],
            lambda g, t: output[g, t] + self.running_reserve(g, t) <= rating_mw[g] * on[g, t],
        )
        program.require(
            "offline_capacity",
            np.flatnonzero(self._decides & self.sells_offline),
            lambda g, t: self.offline_reserve(g, t) + rating_mw[g] * on[g, t] <= rating_mw[g],
        )
        program.require(
            "upper_operating_limit",
            np.flatnonzero(self._available.members),
            lambda g, t: (
                output[g, t] + self.running_reserve(g, t) + self.offline_reserve(g, t)
                <= self._available[g, t]
            ),
        )
        program.require(
            "room_to_regulate_down",
            np.flatnonzero(self._floor.members),
            lambda g, t: output[g, t] >= self._floor[g, t] + self.regulation[g, t],
        )
        # A unit that is a tenth committed in the relaxation gets a tenth of its response rate.
        fleet = self._fleet
        for block, most_mw in (
            (self.spin, fleet.spin_mw),
            (self.running_thirty, fleet.running_thirty_mw),
            (self.regulation, fleet.regulation_mw),
        ):
            binding = self._decides & block.members & (most_mw < self.rating_mw - self.least_mw)
            self._scale_with_commitment(program, "response_rate", block, most_mw, binding)

    def _scale_with_commitment(
        self, program: Program, name: str, block: Block, most_mw: Floats, units: Flags
    ) -> None:
        mw = most_mw.tolist()
        program.require(
            name, np.flatnonzero(units), lambda g, t: block[g, t] <= mw[g] * self.on[g, t]
        )

    def _add_offer_steps(self, program: Program, edges_mw: Floats, horizon: Horizon) -> None:
        """Output is charged at its first step's price, and each dearer step adds its premium."""
        fleet, on = self._fleet, self.on
        width_mw = np.diff(edges_mw)
        # Only a unit that can be priced from zero has a price of its own below its minimum.
        from_zero = fleet.flexible | (fleet.ten_minute & horizon.real_time)
        self._base_step = np.where(from_zero & (width_mw[:, 0] > 0), 0, 1)
        self.steps = {}
        for step in range(1, width_mw.shape[1]):
            members = (width_mw[:, step] > 0) & (step > self._base_step)
            self.steps[step] = block = program.variables(f"step_{step}_mw", members)
            block.bound(0, width_mw[:, step, None])
            inner = members & self._decides & (edges_mw[:, step + 1] < self.rating_mw)
            self._scale_with_commitment(program, "step_width", block, width_mw[:, step], inner)
        base_mw = edges_mw[np.arange(len(fleet)), self._base_step + 1].tolist()
        blocks = list(self.steps.values())
        decides = self._decides.tolist()
        program.require(
            "offer_steps",
            np.flatnonzero(np.any([block.members for block in blocks], axis=0)),
            lambda g, t: (
                self.output[g, t]
                <= base_mw[g] * (on[g, t] if decides[g] else 1) + sum(x[g, t] for x in blocks)
            ),
        )
