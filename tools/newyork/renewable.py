"""Offers of the plants that need no commitment: nuclear, hydro, storage, wind and the rest.

Their prices are assumed. A limited plant's steps only give its output a slope against the price;
the level comes from the value of its water, which the market finds.
"""

import numpy as np
import pandas as pd

from tools.newyork.figures import Record
from tools.newyork.plant import Offered, Plant, spread

NIAGARA, ST_LAWRENCE = "Moses Niagara (Fleet)", "St Lawrence - FDR (Fleet)"
RESERVOIRS = {NIAGARA: "niagara", ST_LAWRENCE: "st_lawrence"}
"""The plants that shape their water, with their profiles."""

NIAGARA_SECTIONS = 3
"""Assumed. Its 13 generators feed three switchyards, so the plant is not one contingency."""

_FLOOR_SHARE = {NIAGARA: 0.65, ST_LAWRENCE: 0.85}
_MAX_MW = {ST_LAWRENCE: 950.0}
"""Its measured monthly output passes the Gold Book's capability."""
_STEPS, _DEAREST_STEP = 4, 10.0
_PUMPED = {"Gilboa": (280.0, 3000.0), "Lewiston": (230.0, 2880.0)}
"""MW of pumping and MWh of storage for each unit, from the Cornell group."""
_ROUND_TRIP, _LEVEL_AT_MIDNIGHT = 0.72, 0.2
_WEATHER = {"NORTH": "WIND NORTH", "MHK VL": "WIND TUG HILL", "LONGIL": ""}


def offered(plant: Plant, hydro_mw: pd.DataFrame) -> Offered:
    if plant.name in RESERVOIRS:
        return _reservoir(plant, hydro_mw[RESERVOIRS[plant.name]].mean())
    if plant.tech == "pumped_storage":
        return _pumped_storage(plant)
    if plant.tech in ("wind", "solar"):
        return _intermittent(plant)
    fuel, profile = {
        "nuclear": ("nuclear", None),
        "hydro": ("hydro", "run_of_river"),
        "other_renewable": ("refuse and landfill gas", "refuse"),
    }[plant.tech]
    mw = max(plant.summer_mw, plant.winter_mw)
    unit = {"max_mw": mw, "mode": "self_committed_fixed", "fuel": fuel, "profile": profile}
    return Offered(unit, [{"up_to_mw": mw, "price": 0.0}])


def _reservoir(plant: Plant, mean_mw: float) -> Offered:
    sections = NIAGARA_SECTIONS if plant.name == NIAGARA else 1
    max_mw = round(_MAX_MW.get(plant.name, plant.summer_mw) / sections, 1)
    mean_mw /= sections
    floor_mw = _FLOOR_SHARE[plant.name] * mean_mw
    unit = {
        "max_mw": max_mw,
        "mode": "self_committed_flexible",
        "fuel": "hydro",
        "profile": RESERVOIRS[plant.name],
        "energy_mwh": round(24 * mean_mw, -1),
        "floor_share": _FLOOR_SHARE[plant.name],
        "note": "flexibility assumed",
    }
    if plant.name == NIAGARA:
        unit |= {"ramp_mw_per_min": 12, "regulation_mw_per_min": 10}
        unit |= _services(plant, spread(plant, 3.5, 4.5), spread(plant, 5.0, 6.0))
    ends = np.linspace(floor_mw, max_mw, _STEPS + 1)[1:]
    prices = np.linspace(0.0, _DEAREST_STEP * spread(plant, 0.7, 1.3), _STEPS)
    return Offered(unit, _steps(ends, prices))


def _pumped_storage(plant: Plant) -> Offered:
    pumping_mw, storage_mwh = _PUMPED[plant.name.split()[0]]
    unit = {
        "max_mw": plant.summer_mw,
        "min_mw": -pumping_mw,
        "kind": "storage",
        "mode": "self_committed_flexible",
        "fuel": "pumped storage",
        "ramp_mw_per_min": 15,
        "regulation_mw_per_min": 10,
        "storage_mwh": storage_mwh,
        "initial_mwh": _LEVEL_AT_MIDNIGHT * storage_mwh,
        "efficiency": _ROUND_TRIP,
        "note": "efficiency and level assumed",
    } | _services(plant, spread(plant, 3.5, 5.5), spread(plant, 6.0, 9.0))
    ends = np.array([-pumping_mw / 2, 0.0, plant.summer_mw / 2, plant.summer_mw])
    return Offered(unit, _steps(ends, np.array([-2.0, 0.0, 1.0, 4.0]) + spread(plant, 0.0, 1.0)))


def _intermittent(plant: Plant) -> Offered:
    """Wind bids below zero for its production credits."""
    is_wind = plant.tech == "wind"
    unit = {
        "max_mw": plant.nameplate_mw,
        "kind": plant.tech,
        "mode": "self_committed_flexible",
        "fuel": plant.tech,
        "profile": plant.tech,
        "groups": _WEATHER.get(plant.zone, "WIND WEST") if is_wind else None,
    }
    price = spread(plant, -20.0, -5.0) if is_wind else spread(plant, -1.0, 0.0)
    return Offered(unit, [{"up_to_mw": plant.nameplate_mw, "price": price}])


def _services(plant: Plant, reserve_bid: float, regulation_bid: float) -> Record:
    return {
        "spin_bid": reserve_bid,
        "thirty_bid": reserve_bid,
        "regulation_bid": regulation_bid,
        "movement_bid": spread(plant, 0.1, 0.2),
    }


def _steps(ends_mw: np.ndarray, prices: np.ndarray) -> list[Record]:
    return [
        {"up_to_mw": round(mw, 1), "price": round(price, 2)}
        for mw, price in zip(ends_mw, prices, strict=True)
    ]
