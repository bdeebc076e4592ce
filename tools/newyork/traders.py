"""Virtual bids at the margin.

NYISO posts the virtual MW that cleared, but not the bids that would have cleared at another price.
These stand for them: traders sell more as a zone's price rises above what they expect, and buy more
as it falls below. What they expect is a heat rate on the zone's gas, which rises with load.
"""

from collections.abc import Iterator

from tools.newyork.figures import Figures, Record, Tables

_ZONES = {
    # The heat rate that is expected, and the MW of each step. Tuned on 2019's odd months.
    "WEST": (8.3, 130),
    "CENTRL": (7.0, 60),
    "NORTH": (6.1, 60),
    "CAPITL": (9.5, 55),
    "HUD VL": (8.3, 90),
    "N.Y.C.": (9.9, 90),
    "LONGIL": (9.7, 50),
}
_STEPS = {"virtual_load": (0.95, 0.85, 0.7, 0.5), "virtual_supply": (1.05, 1.15, 1.3, 1.55, 2.0)}
"""Each step's price, against what is expected."""


def tables(figures: Figures) -> Tables:
    return {"bids": list(_bids())}


def _bids() -> Iterator[Record]:
    for zone, (heat_rate, mw) in _ZONES.items():
        for kind, factors in _STEPS.items():
            for number, factor in enumerate(factors, start=1):
                yield {
                    "bid": f"{zone} marginal {kind.replace('_', ' ')} {number}",
                    "kind": kind,
                    "location": zone,
                    "mw": mw,
                    "price": 0.0,
                    "heat_rate": round(factor * heat_rate, 2),
                    "profile": "neighbours",
                    "note": "assumed",
                }
