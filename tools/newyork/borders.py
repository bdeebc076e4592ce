"""Proxy buses, where their schedules land, and how the neighbours respond to New York's price."""

from collections.abc import Iterator
from dataclasses import dataclass

from tools.newyork.figures import Figures, Record, Tables
from tools.newyork.network import measured_in


@dataclass(frozen=True)
class Tie:
    """A proxy bus. Its neighbour's price is assumed: a heat rate on the gas nearest to it."""

    proxy: str
    ptid: int
    posted_name: str
    heat_rate: float
    gas: str
    step_mw: float
    """The width of each step around the schedule."""
    external_zone: str | None = None
    variably_scheduled: bool = False
    non_competitive: bool = False
    designated_line: bool = False

    @property
    def interface(self) -> str:
        return self.posted_name.removeprefix("SCH - ")


_QUEBEC = Tie("HQ_GEN_IMPORT", 323601, "SCH - HQ - NY", 6.0, "gas_west", 75, "H Q", True, True)
_KEYSTONE = Tie("PJM_GEN_KEYSTONE", 24065, "SCH - PJ - NY", 9.0, "gas_west", 125, "PJM", True)
_CHAMPLAIN = Tie(
    "HQ_GEN_CHPE_PROXY", 323851, "SCH - HQ_CHPE", 6.0, "gas_west", 50, non_competitive=True
)
_TIES = (
    _QUEBEC,
    Tie(
        "HQ_GEN_CEDARS_PROXY", 323590, "SCH - HQ_CEDARS", 6.0, "gas_west", 15, non_competitive=True
    ),
    _CHAMPLAIN,
    _KEYSTONE,
    Tie(
        "PJM_GEN_NEPTUNE_PROXY",
        323594,
        "SCH - PJM_NEPTUNE",
        8.0,
        "gas_west",
        30,
        None,
        True,
        False,
        True,
    ),
    Tie("PJM_GEN_VFT_PROXY", 323633, "SCH - PJM_VFT", 8.5, "gas_east", 25, None, True, False, True),
    Tie("PJM_GEN_HTP_PROXY", 323702, "SCH - PJM_HTP", 9.0, "gas_east", 40, None, True, False, True),
    Tie("N.E._GEN_SANDY PD", 24062, "SCH - NE - NY", 9.0, "gas_east", 125, "NPX", True),
    Tie("NPX_GEN_CSC", 323557, "SCH - NPX_CSC", 10.0, "gas_east", 30, designated_line=True),
    Tie("NPX_GEN_1385_PROXY", 323591, "SCH - NPX_1385", 10.0, "gas_east", 20),
    Tie("OH_GEN_PROXY", 24063, "SCH - OH - NY", 6.5, "gas_west", 75, "O H"),
)
_WHEEL = "HQ_GEN_WHEEL"
_CHAMPLAIN_OPENS = "2026-06-01"

_STEP_FACTORS = (0.5, 0.8, 1.05, 1.5)
"""Assumed: the neighbour's price on two steps below the schedule and two above."""
_FIRM_PRICE, _EMERGENCY_PRICE, _EMERGENCY_HEAT_RATE, _FAR_MW = -25.0, 100.0, 20.0, 5000

_PJM_PATHS = (
    # First and last day; the shares of Branchburg-Ramapo, JK and ABC; and the fixed flow that
    # leaves over JK and returns over ABC: Con Edison's wheel, and then the operational base flow.
    (None, "2017-04-30", 0.61, 0.0, 0.0, 1000),
    ("2017-05-01", "2018-01-15", 0.32, 0.15, 0.21, 400),
    ("2018-01-16", "2019-10-31", 0.32, 0.15, 0.07, 100),
    ("2019-11-01", None, 0.32, 0.15, 0.07, 0),
)


def tables(figures: Figures) -> Tables:
    flags = ("external_zone", "variably_scheduled", "non_competitive", "designated_line")
    proxies = [
        {"proxy": tie.proxy, "ptid": tie.ptid, "interface": tie.interface}
        | {flag: getattr(tie, flag) for flag in flags}
        | {"from_date": _CHAMPLAIN_OPENS if tie is _CHAMPLAIN else None}
        | {"note": "kind and date unverified" if tie is _CHAMPLAIN else "kind unverified"}
        for tie in _TIES
    ]
    wheel = {
        "proxy": _WHEEL,
        "ptid": 23651,
        "interface": _QUEBEC.interface,
        "non_competitive": True,
    }
    return {
        "proxies": [*proxies, wheel | {"note": "its flow is scheduled with HQ_GEN_IMPORT's"}],
        "external_interfaces": list(_interfaces(figures)),
        "landings": [*_landings(figures), *_pjm_landings(figures)],
        "tie_steps": [step for tie in _TIES for step in _steps(tie)],
    }


def _interfaces(figures: Figures) -> Iterator[Record]:
    summary = figures.table("interface_summary").sort_values("year", kind="stable")

    def row(tie: Tie, imports: float, exports: float, typical: float, **more: object) -> Record:
        limits = {"import_limit_mw": imports, "export_limit_mw": exports, "typical_mw": typical}
        return {"interface": tie.interface, "posted_name": tie.posted_name, **limits, **more}

    for tie in _TIES:
        for year in summary[summary["nyiso_name"] == tie.posted_name].to_dict("records"):
            yield row(
                tie,
                year["pos_limit_median"],
                -year["neg_limit_median"],
                year["flow_mean"],
                **measured_in(year["year"]),
                note=f"median limits and mean schedule of {year['year']}",
            )
    yield row(_QUEBEC, 1500, 1000, 100, from_date="2023-07-01", note="assumed: low reservoirs")
    yield row(_CHAMPLAIN, 1250, 0, 600, note="schedule assumed")


def _landings(figures: Figures) -> Iterator[Record]:
    for tie in figures.table("ties").to_dict("records"):
        if tie["proxy_name"] != _KEYSTONE.proxy:
            yield {
                "proxy": tie["proxy_name"],
                "bus": figures.bus(tie["bus"]),
                "share": tie["share"],
                "note": "share assumed" if tie["share"] < 1 else None,
            }
    yield {"proxy": _WHEEL, "bus": figures.bus(48), "share": 1.0}
    yield {"proxy": _CHAMPLAIN.proxy, "bus": figures.bus(82), "share": 1.0}


def _pjm_landings(figures: Figures) -> Iterator[Record]:
    for first, last, ramapo, jk, abc, fixed_mw in _PJM_PATHS:
        west = 1 - ramapo - jk - abc
        for path, bus, share, offset_mw in (
            ("Branchburg-Ramapo", 76, ramapo, 0),
            ("JK", 75, jk, -fixed_mw),
            ("ABC", 81, abc, fixed_mw),
            ("western ties", 60, round(0.4 * west, 3), 0),
            ("central ties", 66, round(0.6 * west, 3), 0),
        ):
            yield {
                "proxy": _KEYSTONE.proxy,
                "bus": figures.bus(bus),
                "share": share,
                "path": path,
                "offset_mw": offset_mw,
                "from_date": first,
                "to_date": last,
                "note": "assumed",
            }


def _steps(tie: Tie) -> Iterator[Record]:
    """Beyond the steps around it, a schedule moves only at extreme prices."""
    edges = [tie.step_mw * n for n in (-2, -1, 0, 1, 2)]
    base = {"proxy": tie.proxy, "fuel": tie.gas, "note": "assumed"}
    apart = _TIES.index(tie) / 10
    yield base | {"from_mw": -_FAR_MW, "to_mw": edges[0], "price": _FIRM_PRICE + apart}
    for low, high, factor in zip(edges[:-1], edges[1:], _STEP_FACTORS, strict=True):
        heat_rate = round(factor * tie.heat_rate, 2)
        shaped = {"price": apart / 10, "heat_rate": heat_rate, "profile": "neighbours"}
        yield base | {"from_mw": low, "to_mw": high} | shaped
    last = {"price": _EMERGENCY_PRICE + apart, "heat_rate": _EMERGENCY_HEAT_RATE}
    yield base | {"from_mw": edges[-1], "to_mw": _FAR_MW} | last
