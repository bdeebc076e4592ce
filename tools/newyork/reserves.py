"""The five reserve areas.

Static requirements are those of NYISO's Locational Reserve Requirements. NYISO takes the limits of
dynamic reserves from offline studies that it does not publish, so they are assumed: they are set
against 2019's flows to give requirements of the size that its 2023 postings document shows.
"""

from tools.newyork.figures import ZONE_OF_LETTER, Figures, Record, Tables

_AREAS = {
    # Zones; static spin, 10- and 30-minute MW; their multipliers; emergency, N-1 and N-2 limits.
    "NYCA": ("ABCDEFGHIJK", (655, 1310, 2620), (0.5, 1, 2), (0, None, None)),
    "EAST": ("FGHIJK", (330, 1200, 1200), (0.5, 1, 2), (5200, 3400, 2400)),
    "SENY": ("GHIJK", (0, 0, 1300), (None, None, 2), (6200, 4300, 3300)),
    "NYC": ("J", (0, 0, 0), (None, 1, 2), (4900, 2900, 2300)),
    "LONGIL": ("K", (0, 120, 270), (None, 1, 1), (1200, 650, 350)),
}
_PRODUCTS = ("spin", "ten", "thirty")
_LIMITS = ("emergency_limit_mw", "n1_limit_mw", "n2_limit_mw")
_UPGRADE_MW = {"EAST": 900, "SENY": 900}
"""Assumed: what the AC Transmission projects add to each limit."""
_REGULATION_MW = {(23, 4): 175, (5, 8): 275, (9, 15): 200, (16, 19): 250, (20, 22): 225}


def tables(figures: Figures) -> Tables:
    return {"reserve_areas": [_area(name) for name in _AREAS], "reserve_hours": _hours()}


def _area(name: str) -> Record:
    letters, static, multipliers, limits = _AREAS[name]
    return {
        "area": name,
        "zones": ";".join(ZONE_OF_LETTER[letter] for letter in letters),
        **{f"{product}_mw": mw for product, mw in zip(_PRODUCTS, static, strict=True)},
        **{f"{product}_multiplier": m for product, m in zip(_PRODUCTS, multipliers, strict=True)},
        **dict(zip(_LIMITS, limits, strict=True)),
        "cap_mw": static[-1] if name == "LONGIL" else None,
        "note": None if name == "NYCA" else "multipliers and limits assumed",
    }


def _hours() -> list[Record]:
    seny = {"area": "SENY", "from_date": "2021-06-17"}
    on_peak = {"days": "working", "hour": 7, "last_hour": 22, "note": "on-peak hours assumed"}
    raised = {"from_date": "2026-05-13", "note": "first day unverified"}
    return [
        *(
            {
                "area": "NYCA",
                "regulation_mw": mw,
                "hour": first,
                "last_hour": last,
                "note": "assumed",
            }
            for (first, last), mw in _REGULATION_MW.items()
        ),
        seny | {"thirty_mw": 1550, "hour": 6},
        seny | {"thirty_mw": 1800, "hour": 7, "last_hour": 21},
        seny | {"thirty_mw": 1550, "hour": 22},
        {"area": "NYC", "ten_mw": 500, "thirty_mw": 1000, "from_date": "2019-06-26"},
        {"area": "NYC", "ten_mw": 625, "thirty_mw": 1250} | raised,
        {"area": "LONGIL", "thirty_mw": 540, "cap_mw": 540} | on_peak,
        *(
            {"area": area, "from_date": "2023-12-01", "note": "assumed: AC Transmission projects"}
            | {limit: (mw or 0) + more for limit, mw in zip(_LIMITS, _AREAS[area][-1], strict=True)}
            for area, more in _UPGRADE_MW.items()
        ),
    ]
