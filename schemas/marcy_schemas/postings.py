"""The CSV postings, under NYISO's stems and with its headers.

A stamp is New York clock time, so in autumn only its position tells the two 01:00 hours apart.
Each schema's metadata has the file's form: `stamp`, the format of its stamps, and `quoted`, whether
text is in quotes.
"""

import pandas as pd
import pandera.pandas as pa

from marcy_schemas.names import AREAS, EXTERNAL_ZONE_PTIDS, ZONES

STAMP = "Time Stamp"
TIME_ZONE = "Time Zone"
NAME = "Name"
PTID = "PTID"
LBMP = "LBMP ($/MWHr)"
LOSSES = "Marginal Cost Losses ($/MWHr)"
CONGESTION = "Marginal Cost Congestion ($/MWHr)"
SPIN = "10 Min Spinning Reserve ($/MWHr)"
NON_SYNC = "10 Min Non-Synchronous Reserve ($/MWHr)"
THIRTY = "30 Min Operating Reserve ($/MWHr)"
REGULATION = "NYCA Regulation Capacity ($/MWHr)"
MOVEMENT = "NYCA Regulation Movement ($/MW)"
SPIN_MW = "10 Min Spinning Reserve Requirement (MW)"
TEN_MW = "10 Min Non-Synchronous Reserve Requirement (MW)"
THIRTY_MW = "30 Min Operating Reserve Requirement (MW)"
DAM_REGULATION_MW = "Regulation Capacity Requirement (MW)"
RT_REGULATION_MW = "NYCA Regulation Capacity Requirement (MW)"

_HOUR = ("%m/%d/%Y %H:%M", "The hour's beginning, on New York's clock.")
_INTERVAL = ("%m/%d/%Y %H:%M:%S", "The interval's end, on New York's clock.")
_FINITE = pa.Check.in_range(-1e9, 1e9)


def _name(description: str, among: tuple[str, ...] | None = None) -> dict[str, pa.Column]:
    return {NAME: pa.Column(str, pa.Check.isin(among) if among else None, description=description)}


def _price(description: str) -> pa.Column:
    return pa.Column(float, [_FINITE, pa.Check.ge(0)], description=description)


def _whole_mw(description: str) -> pa.Column:
    return pa.Column(int, pa.Check.ge(0), description=description)


_TIME_ZONE = {
    TIME_ZONE: pa.Column(str, pa.Check.isin(("EST", "EDT")), description="That of the stamp.")
}
_PTID = {PTID: pa.Column(int, description="Its point identifier.")}
_LBMP = {
    LBMP: pa.Column(float, _FINITE, description="Energy plus losses, less congestion."),
    LOSSES: pa.Column(float, _FINITE, description="The marginal losses component."),
    CONGESTION: pa.Column(
        float, _FINITE, description="With NYISO's sign: negative congestion raises the price."
    ),
}
_ZONES = _name("The load zone or external zone.", (*ZONES, *EXTERNAL_ZONE_PTIDS)) | _PTID | _LBMP
_GENERATORS = _name("The unit, the proxy bus or the reference bus.") | _PTID | _LBMP
_RESERVE_PRICES = {
    **_TIME_ZONE,
    **_name("The load zone.", ZONES),
    **_PTID,
    SPIN: _price("The price of 10-minute spinning reserve."),
    NON_SYNC: _price("The price of 10-minute non-synchronous reserve."),
    THIRTY: _price("The price of 30-minute reserve."),
    REGULATION: _price("The statewide price of regulation capacity."),
}
_AREA = _TIME_ZONE | _name("The reserve area.", AREAS)
_REQUIREMENTS = {
    SPIN_MW: _whole_mw("The spinning requirement."),
    TEN_MW: _whole_mw("The whole 10-minute requirement, spinning included."),
    THIRTY_MW: _whole_mw("The whole 30-minute requirement, 10-minute included."),
}
_REGULATION_MW = _whole_mw("The regulation requirement for NYCA; zero for the other areas.")


def _posting(
    stem: str,
    title: str,
    description: str,
    stamps: tuple[str, str],
    columns: dict[str, pa.Column],
    quoted: bool = False,
) -> pa.DataFrameSchema:
    stamp_format, stamp_meaning = stamps
    in_order = pa.Check(_in_time_order, error="stamps go back only at the autumn clock change")
    return pa.DataFrameSchema(
        {STAMP: pa.Column("datetime64[ns]", in_order, description=stamp_meaning), **columns},
        name=stem,
        title=title,
        description=description,
        strict=True,
        ordered=True,
        coerce=True,
        metadata={"stamp": stamp_format, "quoted": quoted},
    )


def _in_time_order(stamps: pd.Series) -> pd.Series:
    return ~(stamps < stamps.shift()) | (stamps.dt.hour == 1)


_ALL = (
    _posting(
        "damlbmp_zone",
        "Zonal LBMPs, Day Ahead Market",
        "Hourly day-ahead LBMPs of the load zones and the external zones.",
        _HOUR,
        _ZONES,
    ),
    _posting(
        "damlbmp_gen",
        "Generator LBMPs, Day Ahead Market",
        "Hourly day-ahead LBMPs at each unit, each proxy bus and the reference bus.",
        _HOUR,
        _GENERATORS,
    ),
    _posting(
        "damasp",
        "Ancillary Services Prices, Day Ahead Market",
        "Hourly day-ahead prices of reserves and regulation.",
        _HOUR,
        _RESERVE_PRICES,
    ),
    _posting(
        "damasr",
        "Ancillary Services Requirements, Day Ahead Market",
        "Hourly day-ahead requirements of each reserve area, as NYISO proposed in 2023.",
        _HOUR,
        _AREA | _REQUIREMENTS | {DAM_REGULATION_MW: _REGULATION_MW},
    ),
    _posting(
        "realtime_zone",
        "Zonal LBMPs, Real-Time Market",
        "LBMPs of the load zones and the external zones for each dispatch interval.",
        _INTERVAL,
        _ZONES,
        quoted=True,
    ),
    _posting(
        "realtime_gen",
        "Generator LBMPs, Real-Time Market",
        "LBMPs at each unit, each proxy bus and the reference bus for each dispatch interval.",
        _INTERVAL,
        _GENERATORS,
        quoted=True,
    ),
    _posting(
        "rtlbmp_zone",
        "Time-Weighted Zonal LBMPs, Real-Time Market",
        "Each hour's mean of the posted real-time zonal prices, weighted by duration.",
        _HOUR,
        _ZONES,
        quoted=True,
    ),
    _posting(
        "rtlbmp_gen",
        "Time-Weighted Generator LBMPs, Real-Time Market",
        "Each hour's mean of the posted real-time generator prices, weighted by duration.",
        _HOUR,
        _GENERATORS,
        quoted=True,
    ),
    _posting(
        "rtasp",
        "Ancillary Services Prices, Real-Time Market",
        "Prices of reserves and regulation for each dispatch interval.",
        _INTERVAL,
        _RESERVE_PRICES | {MOVEMENT: _price("The statewide price of regulation movement.")},
    ),
    _posting(
        "rtasr",
        "Ancillary Services Requirements, Real-Time Market",
        "Requirements of each reserve area for each dispatch interval, as NYISO proposed in 2023.",
        _INTERVAL,
        _AREA
        | {PTID: pa.Column(int, description="A zone's identifier, as the proposal prints it.")}
        | _REQUIREMENTS
        | {RT_REGULATION_MW: _REGULATION_MW},
    ),
)

POSTINGS: dict[str, pa.DataFrameSchema] = {str(schema.name): schema for schema in _ALL}
