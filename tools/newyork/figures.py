"""The public figures that the case is compiled from."""

import zipfile
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from marcy_schemas.names import ZONES

Record = dict[str, Any]
Tables = dict[str, list[Record]]

ZONE_OF_LETTER = dict(zip("ABCDEFGHIJK", ZONES, strict=True))
_ON_345_KV = ("Gilboa", "Athens")
"""The source puts these on Albany's 115 kV bus. They connect to the 345 kV system."""
_NEW_SCOTLAND = 37
_NORTH_OF_BUFFALO, _NIAGARA = ("Somerset",), 54
"""The source puts it in Buffalo. It connects to the 345 kV line from Niagara to Rochester."""
_MOHAWK_VALLEY_LOAD = {45: 0.5, 38: 0.3, 47: 0.1, 69: 0.07, 46: 0.03}
"""Assumed. The source puts two thirds of it on the St. Lawrence, where marginal losses are
negative; the zone's real ones are positive."""


class Figures:
    """The source files, and the hourly series of 2019 by New York clock time."""

    def __init__(self, shared: Path) -> None:
        self._shared = shared

    def table(self, name: str) -> pd.DataFrame:
        return pd.read_csv(self._shared / "newyork" / f"{name}.csv")

    def series(self, name: str) -> pd.DataFrame:
        """A table whose first column is a time."""
        return pd.read_csv(self._shared / "newyork" / f"{name}.csv", index_col=0, parse_dates=True)

    @cached_property
    def buses(self) -> pd.DataFrame:
        """New York's buses by number, each with a `label` that is its name in the case."""
        buses = self.table("buses").dropna(subset="zone_name").set_index("bus")
        buses.loc[list(_MOHAWK_VALLEY_LOAD), "load_share"] = list(_MOHAWK_VALLEY_LOAD.values())
        # The source misspells three stations, and names a Long Island bus after a city plant.
        names = buses["name"].replace(
            {"NEW SEATHED": "NEW SCOTLAND", "GESONIDGE": "GREENIDGE", "EDIC": "MARCY"}
        )
        labels = names + " " + buses["kv"].astype(int).astype(str)
        renamed = {67: "HILLSIDE 230", 78: "DUNWOODIE 345", 79: "NASSAU", 80: "SUFFOLK"}
        renamed |= {81: "CITY SOUTH", 82: "CITY NORTH"}
        return buses.assign(label=[renamed.get(bus, labels[bus]) for bus in buses.index])

    def bus(self, number: int) -> str:
        return str(self.buses["label"][number])

    @cached_property
    def fleet(self) -> pd.DataFrame:
        fleet = self.table("fleet_2019")
        fleet.loc[fleet["name"].str.startswith(_ON_345_KV), "bus"] = _NEW_SCOTLAND
        fleet.loc[fleet["name"].str.startswith(_NORTH_OF_BUFFALO), "bus"] = _NIAGARA
        return fleet

    @cached_property
    def fuel_mix(self) -> pd.DataFrame:
        return self.series("fuel_mix_hourly_2019")

    @cached_property
    def flows(self) -> pd.DataFrame:
        return self.series("interface_hourly_2019")

    @cached_property
    def actual_load(self) -> pd.DataFrame:
        """By zone, with the losses that NYISO meters in it."""
        rows = self._archives("palIntegrated", lambda day: day)
        load = rows.pivot_table("Integrated Load", "Time Stamp", "Name")
        return load.reindex(self.fuel_mix.index).interpolate()[list(ZONES)]

    @cached_property
    def forecast_load(self) -> pd.DataFrame:
        """By zone, each day from the file issued the morning before."""
        rows = self._archives("isolf", lambda days: days.head(24))
        return rows.set_index("Time Stamp").rename(columns=str.upper)[list(ZONES)]

    def _archives(self, stem: str, cut: Callable[[pd.DataFrame], pd.DataFrame]) -> pd.DataFrame:
        days = []
        for path in sorted((self._shared / "nyiso/public/csv" / stem).glob("2019*.zip")):
            with zipfile.ZipFile(path) as month:
                days += [cut(pd.read_csv(month.open(name))) for name in sorted(month.namelist())]
        rows = pd.concat(days)
        return rows.assign(**{"Time Stamp": pd.to_datetime(rows["Time Stamp"].to_numpy())})
