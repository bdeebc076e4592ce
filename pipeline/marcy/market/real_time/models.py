"""The real-time models of a day, each built when its shape is first needed."""

import numpy as np

from marcy.day import Floats
from marcy.market.model.market_model import MarketModel
from marcy.market.network import Network
from marcy.market.setting import Horizon
from marcy.market.system import System


class Models:
    """One model for each horizon and topology."""

    def __init__(self, system: System, commits: bool) -> None:
        self._system = system
        self._decides = system.fleet.quick_start & commits
        self._built: dict[tuple[tuple[float, ...], frozenset[str]], MarketModel] = {}
        self._last: tuple[Floats, MarketModel] | None = None

    def ready(
        self, minutes: tuple[float, ...], points: Floats, lines_out: frozenset[str]
    ) -> MarketModel:
        """A model whose losses start from the flows that the last run found for those times."""
        system = self._system
        if (minutes, lines_out) not in self._built:
            network = Network(system.day.grid, lines_out) if lines_out else system.network
            horizon = Horizon(minutes, self._decides, real_time=True)
            self._built[minutes, lines_out] = MarketModel(system, horizon, network)
        model = self._built[minutes, lines_out]
        if self._last is not None:
            times, last = self._last
            nearest = np.abs(points[:, None] - times).argmin(axis=1)
            model.linearize_losses(last.balance.injection.value[:, nearest])
        self._last = points, model
        return model
