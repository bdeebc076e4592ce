"""A day's workbook: each posting, the constraints and equations behind them, and their origin."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from marcy.postings.csv_text import rounded
from marcy.postings.origin import MARKET_TITLES, ORIGINS, facts
from marcy.postings.sheets import SIMULATED, Sheet, workbook_bytes
from marcy.postings.tables import at_end
from marcy.results import Clearing
from marcy_schemas import postings as posted
from marcy_schemas.names import AREAS
from marcy_schemas.postings import POSTINGS
from marcy_schemas.results import PRODUCTS

_HOURLY = {posted.STAMP: "mm/dd/yyyy hh:mm"}
_PRODUCT_NAMES = {"spin": "10 Min Spinning", "ten": "10 Min Total", "thirty": "30 Min Total"}
_CONSTRAINT_HEADERS = {
    "time": posted.STAMP,
    "facility": "Limiting Facility",
    "contingency": "Contingency",
    "direction": "Direction",
    "flow_mw": "Flow (MW)",
    "limit_mw": "Limit (MW)",
    "shortage_mw": "Shortage (MW)",
    "relaxed_mw": "Relaxed By (MW)",
    "shadow_price": "Shadow Price ($/MWHr)",
}
_REQUIREMENT_HEADERS = {
    "time": posted.STAMP,
    "area": "Area",
    "product": "Product",
    "requirement_mw": "Requirement (MW)",
    "static_mw": "Static Requirement (MW)",
    "set_by": "Set By",
    "source": "Largest Source",
    "held_mw": "Held (MW)",
    "shortage_mw": "Shortage (MW)",
    "shadow_price": "Shadow Price ($/MWHr)",
}


@dataclass(frozen=True, eq=False)
class PostedMarket:
    """One market's part in the workbook."""

    summary: Mapping[str, Any]
    clearing: Clearing
    postings: Mapping[str, pd.DataFrame]


def day_workbook(day: date, markets: Sequence[PostedMarket]) -> bytes:
    """The workbook of a day, given its day-ahead market and, if it is cleared, real time."""
    return workbook_bytes(_sheets(f"{day:%m/%d/%Y}", markets))


def _sheets(subtitle: str, markets: Sequence[PostedMarket]) -> Iterator[Sheet]:
    notice = f"{SIMULATED} {ORIGINS[markets[0].summary['origin']]}"

    def sheet(name: str, title: str, frame: pd.DataFrame, hourly: bool = False) -> Sheet:
        return Sheet(name, title, frame, subtitle, _HOURLY if hourly else {}, notice=notice)

    for market in markets:
        for stem, table in market.postings.items():
            schema = POSTINGS[stem]
            if stem == "realtime_gen":
                yield _wide_lbmps(table, market.clearing.intervals, subtitle, notice)
            else:
                hourly = "%S" not in (schema.metadata or {})["stamp"]
                yield sheet(stem, str(schema.title), table, hourly)
    for clearing in (market.clearing for market in markets):
        name, title = clearing.market, MARKET_TITLES[clearing.market]
        for tab, subject, frame in (
            ("constraints", "Binding Transmission Constraints", _constraints(clearing)),
            ("reserve_detail", "What Set Each Reserve Requirement", _requirements(clearing)),
        ):
            yield sheet(f"{name}_{tab}", f"{subject}, {title}", frame, hourly=name == "dam")
    about = [("", "Notice", SIMULATED)] + [
        (MARKET_TITLES[market.clearing.market], *fact)
        for market in markets
        for fact in facts(market.summary)
    ]
    frame = pd.DataFrame(about, columns=["Market", "Item", "Detail"])
    yield sheet("about", "Where These Figures Came From", frame)


def _wide_lbmps(table: pd.DataFrame, intervals: pd.DataFrame, subtitle: str, notice: str) -> Sheet:
    """A column for each generator: the posting's 100,000 rows would make the file slow to open."""
    stamps = at_end(intervals, intervals)["time"].sort_values(ignore_index=True)
    names = table[posted.NAME].unique()
    wide = pd.DataFrame(table[posted.LBMP].to_numpy().reshape(len(stamps), -1), columns=names)
    wide.insert(0, posted.STAMP, stamps, allow_duplicates=True)
    return Sheet(
        "realtime_gen",
        str(POSTINGS["realtime_gen"].title),
        wide,
        f"{subtitle}, in $/MWHr. The CSV posting also has the PTIDs, losses and congestion.",
        {name: "General" for name in names if name != posted.STAMP},
        frozen_columns=2,
        notice=notice,
    )


def _constraints(clearing: Clearing) -> pd.DataFrame:
    table = clearing.constraints.sort_values(["time", "facility", "contingency"])
    table = table.assign(
        contingency=table["contingency"].replace("", "Base Case"),
        direction=table["direction"].map({1: "Forward", -1: "Reverse"}),
    )
    return _headed(table, clearing, _CONSTRAINT_HEADERS)


def _requirements(clearing: Clearing) -> pd.DataFrame:
    table = clearing.requirements
    table = table.assign(
        area_order=table["area"].map(AREAS.index),
        product_order=table["product"].map(PRODUCTS.index),
        product=table["product"].map(_PRODUCT_NAMES),
        set_by=table["set_by"].map(lambda equation: equation.replace("_", " ").capitalize()),
    ).sort_values(["time", "area_order", "product_order"])
    required = (table["requirement_mw"] > 0) | (table["static_mw"] > 0)
    return _headed(table[required], clearing, _REQUIREMENT_HEADERS)


def _headed(table: pd.DataFrame, clearing: Clearing, headers: Mapping[str, str]) -> pd.DataFrame:
    """The table stamped as its market's postings are, rounded, and under readable headers."""
    if clearing.market == "rt":
        table = at_end(table, clearing.intervals)
    numbers = {name: rounded(table[name], 2) for name in table.select_dtypes(float).columns}
    return table.assign(**numbers)[list(headers)].rename(columns=headers)
