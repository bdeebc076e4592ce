"""The largest source that each reserve area could lose, with its rows added when violated."""

from dataclasses import dataclass

import numpy as np

from marcy.day import Floats, ReserveArea
from marcy.market.model.interchange import Interchange
from marcy.market.model.reserves import NYCA, Reserves
from marcy.market.model.supply import Supply
from marcy.market.solver.program import Program
from marcy.market.system import System

_VIOLATED_MW = 1e-5
_AT_FIRST = 3
"""So many of the largest sources are in the model from the start."""


@dataclass(frozen=True)
class Source:
    """A unit, units that fail together, or the imports at a proxy bus."""

    name: str
    units: tuple[int, ...] = ()
    proxy: int | None = None


def sources_in(area: ReserveArea, system: System) -> list[Source]:
    """Everything that is a single contingency for an area."""
    fleet = system.fleet
    inside = [g for g, zone in enumerate(fleet.zone) if zone in area.zones]
    groups: dict[str, list[int]] = {}
    for g in inside:
        for group in fleet.units[g].groups:
            groups.setdefault(group, []).append(g)
    proxies = system.proxy_index.items() if area.name == NYCA else ()
    return [
        *(Source(fleet.names[g], (g,)) for g in inside),
        *(Source(group, tuple(units)) for group, units in groups.items()),
        *(Source(name, proxy=x) for name, x in proxies),
    ]


class LargestSources:
    """`size` is at least the energy plus the reserves of every source, for each requirement."""

    def __init__(
        self,
        program: Program,
        system: System,
        supply: Supply,
        interchange: Interchange,
        reserves: Reserves,
    ) -> None:
        self._program, self._supply, self._interchange = program, supply, interchange
        self._keys = reserves.keys
        self._dynamic = np.flatnonzero(reserves.dynamic).tolist()
        self.size = program.variables("largest_source_mw", reserves.dynamic)
        self._added: set[tuple[int, int]] = set()
        self._sources: dict[ReserveArea, list[Source]] = {}
        self._members: dict[ReserveArea, tuple[list[int], list[int]]] = {}
        units = len(system.fleet)
        most_import_mw = (system.bid_at_proxy.clip(min=0) @ system.bid_mw).max(axis=1)
        rating_mw = np.concatenate([supply.rating_mw, most_import_mw])[:, None]
        for k in self._dynamic:
            area = self._keys[k][0]
            if area not in self._sources:
                self._sources[area] = sources = sources_in(area, system)
                members = [s.units if s.proxy is None else (units + s.proxy,) for s in sources]
                starts = np.cumsum([0, *map(len, members)])[:-1].tolist()
                self._members[area] = ([n for group in members for n in group], starts)
            biggest = np.argsort(-self._sum(area, rating_mw)[:, 0], kind="stable")
            self._add(k, biggest[:_AT_FIRST].tolist())

    def add_violated(self) -> bool:
        """Add the sources that the last solution made larger than `size`. True if it made any."""
        assumed_mw, added = self.size.value, len(self._added)
        for k, sizes_mw in self._sizes_mw().items():
            larger = np.flatnonzero((sizes_mw > assumed_mw[k] + _VIOLATED_MW).any(axis=1))
            if new := [n for n in larger.tolist() if (k, n) not in self._added]:
                self._add(k, new)
        return len(self._added) > added

    def largest(self) -> tuple[Floats, np.ndarray]:
        """[requirement, point] The size and the name of the last solution's largest source."""
        size_mw = np.zeros((len(self._keys), self._program.points))
        name = np.full(size_mw.shape, "", dtype=object)
        for k, sizes_mw in self._sizes_mw().items():
            if len(sizes_mw):
                sources = self._sources[self._keys[k][0]]
                size_mw[k] = sizes_mw.max(axis=0).clip(min=0)
                name[k] = [sources[n].name for n in sizes_mw.argmax(axis=0)]
        return size_mw, name

    def _sum(self, area: ReserveArea, by_member: Floats) -> Floats:
        members, starts = self._members[area]
        return np.add.reduceat(by_member[members], starts) if members else by_member[:0]

    def _sizes_mw(self) -> dict[int, Floats]:
        if not self._dynamic:
            return {}
        output_mw, imports_mw = self._supply.output.value, self._interchange.net_import.value
        lost_mw = {
            product: np.vstack([output_mw + held_mw, imports_mw])
            for product, held_mw in self._supply.reserves_mw().items()
        }
        return {k: self._sum(self._keys[k][0], lost_mw[self._keys[k][1]]) for k in self._dynamic}

    def _add(self, k: int, numbers: list[int]) -> None:
        area, product = self._keys[k]
        supply, sources = self._supply, self._sources[area]

        def covers(n: int, t: int) -> object:
            source = sources[n]
            if source.proxy is not None:
                return self.size[k, t] >= self._interchange.net_import[source.proxy, t]
            lost = sum(supply.output[g, t] + supply.reserve(g, t, product) for g in source.units)
            return self.size[k, t] >= lost

        self._program.require("largest_source", numbers, covers)
        self._added.update((k, n) for n in numbers)
