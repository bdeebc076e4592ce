"""Offers of the plants that burn fuel: heat rate x fuel, with CO2 and a running cost.

Reserve and regulation bids are assumed. They span the middle of NYISO's masked day-ahead bids for
2 December 2019, whose medians are $3 to $5.
"""

from dataclasses import dataclass

import pandas as pd

from tools.newyork.figures import Record
from tools.newyork.plant import Offered, Plant, spread


@dataclass(frozen=True)
class Technology:
    """Assumed costs. The start is wear only, after Kumar et al., Power Plant Cycling Costs."""

    running_cost: float
    """$/MWh."""
    start_cost: float
    """$/MW."""
    start_minutes: float


TECHNOLOGIES = {
    "combined_cycle": Technology(1.5, 35, 120),
    "steam": Technology(2.5, 58, 480),
    "coal": Technology(4.0, 65, 720),
    "gas_turbine": Technology(4.0, 10, 10),
    "engine": Technology(8.0, 10, 30),
}
_FRAME_TURBINE = Technology(6.0, 32, 30)
_FRAMES = (
    "Gowanus 1-",
    "Gowanus 2-",
    "Gowanus 3-",
    "Gowanus 4-",
    "Narrows",
    "Barrett 0",
    "Barrett GT",
    "Wading",
    "Glenwood GT 0",
    "West Babylon",
)
_NEWEST_FRAME = "2000"

_STEPS = ((0.5, 0.96), (0.9, 1.02), (1.0, 1.15))
"""Where each step ends in the range above the minimum, and its share of the mean heat rate."""
_FUEL_MARGIN = 1.03
"""Tuned. Measured heat rates are on gross output."""
_HIGHEST_MINIMUM = 0.6
"""Of capability, so that a seasonal derate leaves every unit able to run."""
_FUELS = {"NG": "gas", "FO2": "oil_2", "KER": "oil_2", "FO6": "oil_6", "BIT": "coal"}
_OIL_ONLY = ("Oswego",)
"""Its gas supply cannot carry it at load (unverified)."""
_RGGI_MW = 25
_OUTSIDE_RGGI = ("Linden", "Bayonne")
"""They stand in New Jersey, which was outside RGGI until 2020."""
_STEAM_HOSTS = ("Brooklyn Navy", "East River 1", "East River 2", "KIAC", "Nassau Energy", "Linden")
"""Cogenerators, assumed to run for their steam customers whatever the price."""


def offered(plant: Plant) -> Offered:
    old_frame = plant.name.startswith(_FRAMES) and str(plant.in_service) < _NEWEST_FRAME
    tech = _FRAME_TURBINE if old_frame else TECHNOLOGIES[plant.tech]
    running_cost = tech.running_cost + spread(plant, 0.0, 0.5, digits=4)
    is_block = plant.tech in ("gas_turbine", "engine")
    unit, steps = _block(plant, tech) if is_block else _dispatchable(plant, running_cost)
    burnt_mmbtu = plant.no_load_mmbtu_h + plant.incr_heat_rate * unit["min_mw"]
    min_gen_mmbtu = round(_FUEL_MARGIN * burnt_mmbtu, 1)
    unit |= _fuels(plant) | {
        "min_gen_cost": round(running_cost * unit["min_mw"], 2),
        "min_gen_mmbtu": min_gen_mmbtu,
        "startup_cost": round(tech.start_cost * unit["max_mw"]),
        "startup_mmbtu": None if is_block else min_gen_mmbtu,
        "start_minutes": tech.start_minutes,
        "min_up_h": plant.min_up_h,
        "min_down_h": plant.min_down_h,
        "note": "heat rate assumed" if plant.heat_rate_source == "default" else "",
    }
    if plant.zone == "N.Y.C.":
        # Automated mitigation covers the city. Bids at cost are their own levels.
        unit |= {f"reference_{bid}": unit[bid] for bid in ("min_gen_cost", "startup_cost")}
        steps = [step | {"reference_price": step["price"]} for step in steps]
    return Offered(unit, steps)


def _block(plant: Plant, tech: Technology) -> Offered:
    mw = plant.summer_mw or plant.nameplate_mw
    unit = {
        "max_mw": mw,
        "min_mw": mw,
        "fixed_block": True,
        "non_sync_bid": spread(plant, 2.5, 5.5, turn=2) if tech.start_minutes <= 10 else None,
        "thirty_bid": None if tech.start_minutes <= 10 else spread(plant, 2.5, 5.5, turn=2),
    }
    return Offered(unit, [])


def _dispatchable(plant: Plant, running_cost: float) -> Offered:
    max_mw = max(plant.summer_mw, plant.winter_mw)
    min_mw = round(min(plant.min_mw, _HIGHEST_MINIMUM * max_mw), 1)
    unit = {
        "max_mw": max_mw,
        "min_mw": min_mw,
        "ramp_mw_per_min": plant.ramp_mw_per_min,
        "must_run": plant.name.startswith(_STEAM_HOSTS) or None,
        "profile": "combined_cycle" if plant.tech == "combined_cycle" else "steam",
        "spin_bid": spread(plant, 3.0, 6.0, turn=2),
        "thirty_bid": spread(plant, 3.0, 6.0, turn=2),
    }
    if max_mw >= 150:
        unit |= {"regulation_bid": spread(plant, 5.0, 10.0, turn=3)}
        unit |= {"movement_bid": spread(plant, 0.1, 0.3, turn=3)}
    steps = [
        {
            "up_to_mw": round(min_mw + part * (max_mw - min_mw), 1),
            "price": round(running_cost, 2),
            "heat_rate": round(_FUEL_MARGIN * factor * plant.incr_heat_rate, 2),
        }
        for part, factor in _STEPS
    ]
    return Offered(unit, steps)


def _fuels(plant: Plant) -> Record:
    """A unit that can burn gas does, unless its oil is cheaper."""
    listed = [_FUELS[code] for code in (plant.fuel1, plant.fuel2) if code in _FUELS]
    if plant.name.startswith(_OIL_ONLY):
        listed = listed[:1]
    first = "gas" if "gas" in listed else listed[0]
    oil = next((fuel for fuel in listed if fuel != first and fuel.startswith("oil")), None)
    exempt = plant.nameplate_mw < _RGGI_MW or plant.name.startswith(_OUTSIDE_RGGI)
    return {"fuel": first, "second_fuel": oil, "pays_co2": not exempt}


def summer_share(plants: pd.DataFrame, tech: str) -> float:
    """A technology's summer capability against the greater of its two seasons'."""
    own = plants[plants["tech"] == tech]
    return float(own["summer_mw"].sum() / own[["summer_mw", "winter_mw"]].max(axis=1).sum())
