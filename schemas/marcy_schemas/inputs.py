"""NYISO's public reports, once read: tidy, in UTC, and with the tariff's sign of congestion."""

import pandas as pd
import pandera.pandas as pa

from marcy_schemas.names import ZONES

LARGEST_MW = 100_000
"""About three times New York's record load. A larger figure is a fault or another unit."""


def _mw(description: str, least: float = -LARGEST_MW, most: float = LARGEST_MW) -> pa.Column:
    return pa.Column(float, pa.Check.in_range(least, most), description=description)


def _price(description: str, nullable: bool = False) -> pa.Column:
    return pa.Column(float, nullable=nullable, description=description)


def _report(stem: str, description: str, time: str, **columns: pa.Column) -> pa.DataFrameSchema:
    return pa.DataFrameSchema(
        {"time": pa.Column(pd.DatetimeTZDtype("ns", "UTC"), description=time), **columns},
        name=stem,
        description=description,
        strict=True,
    )


_HOUR = "The hour's start."
_READING = "The moment of the reading. Stamps are about five minutes apart, but irregular."
_INTERVAL = "The interval's start. NYISO stamps its end, which is `time` plus `seconds`."

_ZONE = pa.Column(str, pa.Check.isin(ZONES), description="The load zone.")
_PTID = pa.Column(int, description="NYISO's point identifier.")
_SECONDS = pa.Column(int, pa.Check.gt(0), description="The interval's length.")


def _lbmps(stem: str, description: str, of: str, time: str = _HOUR) -> pa.DataFrameSchema:
    return _report(
        stem,
        description,
        time,
        seconds=_SECONDS,
        name=pa.Column(str, description=of),
        ptid=_PTID,
        lbmp=_price("Energy plus losses plus congestion, $/MWh."),
        energy=_price("The reference bus's price, within the cents lost in rounding the others."),
        losses=_price("The marginal losses component."),
        congestion=_price("The congestion component. NYISO posts it with the opposite sign."),
    )


def _ancillary(stem: str, description: str, time: str, **more: pa.Column) -> pa.DataFrameSchema:
    return _report(
        stem,
        description,
        time,
        seconds=_SECONDS,
        name=_ZONE,
        ptid=_PTID,
        spin=_price("10-minute spinning reserve, $/MW per hour."),
        non_sync=_price("10-minute non-synchronous reserve, $/MW per hour."),
        thirty=_price("30-minute reserve, $/MW per hour."),
        regulation=_price("Regulation capacity, $/MW per hour."),
        **more,
    )


LOAD_FORECAST = _report(
    "isolf",
    "The load forecast for the file's day and up to five more, issued the morning before.",
    _HOUR,
    name=_ZONE,
    load_mw=_mw("The forecast load.", least=0),
)

ACTUAL_LOAD = _report(
    "pal",
    "Actual load, at each real-time dispatch.",
    _READING,
    name=_ZONE,
    ptid=_PTID,
    load_mw=_mw("The load. A blank or zero reading is filled from its neighbours.", least=0),
)

INTEGRATED_LOAD = _report(
    "palIntegrated",
    "Actual load, by hour.",
    _HOUR,
    name=_ZONE,
    ptid=_PTID,
    load_mw=_mw("The hour's mean load.", least=0),
)

BID_LOAD = _report(
    "zonalBidLoad",
    "Load and virtual bids in the day-ahead market.",
    _HOUR,
    name=_ZONE,
    ptid=_PTID,
    energy_bid_mw=_mw("Load bid at any price.", least=0),
    bilateral_mw=_mw("Load served by bilateral contracts.", least=0),
    price_capped_mw=_mw("Load bid with a price cap.", least=0),
    virtual_load_mw=_mw("Virtual load.", least=0),
    virtual_supply_mw=_mw("Virtual supply, zero or negative as NYISO posts it.", most=0),
)

FUEL_MIX = _report(
    "rtfuelmix",
    "Output by fuel, at each real-time dispatch.",
    _READING,
    name=pa.Column(str, description="The fuel category, such as `Nuclear`, `Hydro` or `Wind`."),
    output_mw=_mw("The output."),
)

INTERFACE_FLOWS = _report(
    "ExternalLimitsFlows",
    "Flows and limits on the internal interfaces, and schedules on the ties.",
    _READING,
    name=pa.Column(str, description="The interface. Ties begin with `SCH - `."),
    ptid=_PTID,
    flow_mw=_mw("The flow. A tie's is positive into New York."),
    positive_limit_mw=pa.Column(float, nullable=True, description="The upper limit, if any."),
    negative_limit_mw=pa.Column(float, nullable=True, description="The lower limit, if any."),
)

_ZONES, _GENERATORS = "The load zone or external zone.", "The generator or proxy bus."

INPUTS: dict[str, pa.DataFrameSchema] = {
    str(schema.name): schema
    for schema in (
        LOAD_FORECAST,
        ACTUAL_LOAD,
        INTEGRATED_LOAD,
        BID_LOAD,
        FUEL_MIX,
        INTERFACE_FLOWS,
        _lbmps("damlbmp_zone", "Day-ahead zonal LBMPs.", _ZONES),
        _lbmps("damlbmp_gen", "Day-ahead generator LBMPs.", _GENERATORS),
        _lbmps("damlbmp_gen_refbus", "The day-ahead reference bus LBMP.", "The reference bus."),
        _lbmps("realtime_zone", "Real-time zonal LBMPs.", _ZONES, _INTERVAL),
        _lbmps("realtime_gen", "Real-time generator LBMPs.", _GENERATORS, _INTERVAL),
        _lbmps("rtlbmp_zone", "Real-time zonal LBMPs, weighted by duration into hours.", _ZONES),
        _ancillary("damasp", "Day-ahead reserve and regulation prices.", _HOUR),
        _ancillary(
            "rtasp",
            "Real-time reserve and regulation prices.",
            _INTERVAL,
            movement=_price("Regulation movement, $/MW."),
        ),
    )
}
"""Each report's schema, by NYISO's stem. A table has one row for each `time` and `name`."""
