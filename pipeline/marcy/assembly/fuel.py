"""The fuel and CO2 prices of a day."""

from datetime import date, timedelta

import pandas as pd

from marcy.case.model import Case
from marcy.errors import InputError
from marcy_schemas.case import FUELS
from marcy_schemas.names import ZONES

_GAS_OF_ZONE = {
    **dict.fromkeys(ZONES[:5], "gas_west"),
    **dict.fromkeys(ZONES[5:], "gas_east"),
    "N.Y.C.": "gas_nyc",
    "LONGIL": "gas_long_island",
}
_WIDER = {
    "gas_nyc": "gas_east",
    "gas_long_island": "gas_east",
    "gas_east": "gas",
    "gas_west": "gas",
}
_CO2_TONS_PER_MMBTU = {"gas": 0.0585, "oil": 0.082, "coal": 0.103}
_FRESH = timedelta(days=31)


class FuelPrices:
    """Any price that the user gave comes first, and then the case's. In each the narrowest wins."""

    def __init__(self, case: Case, day: date, users: pd.DataFrame | None) -> None:
        self._day = day
        self._own = _in_force(case["fuel_prices"], day, or_first=True)
        self._users = {} if users is None else _in_force(users, day, or_first=False)
        self._users_unused = users is not None and not self._users
        self._own_dates = case["fuel_prices"]["date"]
        self._used_own = False
        allowances = _in_force(case["co2_prices"].assign(fuel="co2"), day, or_first=True)
        self._co2 = allowances.get("co2", 0.0)

    def cost(self, buyer: str, fuel: str, zone: str, pays_co2: bool) -> float:
        """$/MMBtu of a fuel burnt in a zone, with its CO2."""
        if fuel not in FUELS:
            raise InputError(f"{buyer} burns fuel, so its fuel must be one of {', '.join(FUELS)}.")
        regions = [_GAS_OF_ZONE[zone] if fuel == "gas" else fuel]
        while regions[-1] in _WIDER:
            regions.append(_WIDER[regions[-1]])
        co2 = pays_co2 * self._co2 * _CO2_TONS_PER_MMBTU[fuel.split("_")[0]]
        for prices in (self._users, self._own):
            for region in regions:
                if region in prices:
                    self._used_own |= prices is self._own and fuel.startswith("gas")
                    return prices[region] + co2
        raise InputError(
            f"{buyer} burns {fuel}, which has no price on {self._day}. "
            "Give one in the case's fuel_prices table or with --fuel-prices."
        )

    def notes(self) -> list[str]:
        """Warnings about the prices that have been asked for."""
        notes = []
        if self._users_unused:
            notes.append(f"No fuel price that was given holds on {self._day}: the case's are used.")
        if self._used_own:
            first, last = self._own_dates.min().date(), self._own_dates.max().date()
            if self._day < first:
                notes.append(
                    f"The case's fuel prices begin on {first}; its first figures are used."
                )
            elif self._day > last + _FRESH:
                notes.append(
                    f"The case's fuel prices end on {last}; its last figures are used. "
                    "Give the day's with --fuel-prices."
                )
        return notes


def _in_force(table: pd.DataFrame, day: date, or_first: bool) -> dict[str, float]:
    """Each fuel's latest price. Before the whole table begins, its first prices may stand in."""
    dates = pd.to_datetime(table["date"])
    until = max(pd.Timestamp(day), dates.min()) if or_first and len(table) else pd.Timestamp(day)
    known = table[dates <= until].sort_values("date", kind="stable")
    return dict(zip(known["fuel"], map(float, known["price"]), strict=True))
