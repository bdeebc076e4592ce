"""Buses, branches and interfaces."""

from collections.abc import Hashable, Iterator

from tools.newyork import power_flow
from tools.newyork.figures import Figures, Record, Tables

Names = dict[Hashable, str]
"""Branches' names in the case, by their numbers in the source."""

_CUTS = {
    "DYSINGER EAST": ("A-B",),
    "WEST CENTRAL": ("B-C",),
    "MOSES SOUTH": ("D-E",),
    "CENTRAL EAST - VC": ("E-F",),
    "TOTAL EAST": ("E-F", "E-G"),
    "UPNY CONED": ("G-H",),
    "SPR/DUN-SOUTH": ("I-J",),
}
_USABLE_SHARE = {"CENTRAL EAST - VC": 0.94}
"""Its flow is about 94% of the posted limit in congested hours."""
_NO_LIMIT = 9999
_LONG_ISLAND = "CONED - LIPA"
_LEEDS_CIRCUITS, _LEEDS_EMERGENCY_MW = (9, 10), 1724
"""Their short-term emergency rating (unverified)."""

_NEW_LINES = (
    # Name, buses, x, first day, and the cuts that it crosses from west to east.
    ("KNICKERBOCKER - PLEASANT VLY", 37, 73, 0.035, "2023-06-01", ()),
    ("MARCY - PRINCETOWN - NEW SCOTLAND", 43, 37, 0.04, "2023-12-01", ("E-F",)),
)
_LATER_LIMITS = {"CENTRAL EAST - VC": 3000, "TOTAL EAST": 7550}
_UPGRADED = "2023-12-01"


def tables(figures: Figures) -> Tables:
    names = _branch_names(figures)
    enters, leaves, mw = power_flow.WHEEL
    return {
        "buses": list(_buses(figures)),
        "branches": list(_branches(figures, names)),
        "interfaces": list(_interfaces(figures)),
        "interface_branches": list(_interface_branches(figures, names)),
        "contingencies": [
            {"contingency": f"LOSS OF {names[number]}", "branch": names[number]}
            for number in _LEEDS_CIRCUITS
        ],
        "unscheduled_flows": [
            {
                "from_bus": figures.bus(enters),
                "to_bus": figures.bus(leaves),
                "mw": mw,
                "note": "assumed: phase shifters hold this flow from Long Island into the city",
            },
            {
                "from_bus": figures.bus(54),
                "to_bus": figures.bus(60),
                "mw": 50,
                "note": "assumed: clockwise Lake Erie circulation; no public series is at hand",
            },
        ],
    }


def _buses(figures: Figures) -> Iterator[Record]:
    for number, bus in figures.buses.iterrows():
        yield {
            "bus": bus["label"],
            "zone": bus["zone_name"],
            "load_weight": bus["load_share"],
            "reference": "true" if number == power_flow.REFERENCE_BUS else None,
            "note": f"NPCC bus {number}",
        }


def _branch_names(figures: Figures) -> Names:
    lines = power_flow.lines(figures)
    names = lines["from_bus"].map(figures.bus) + " - " + lines["to_bus"].map(figures.bus)
    circuit = (names.groupby(names).cumcount() + 1).astype(str)
    return names.mask(names.duplicated(keep=False), names + " #" + circuit).to_dict()


def _branches(figures: Figures, names: Names) -> Iterator[Record]:
    resistances = power_flow.resistances(figures).to_dict()
    for number, line in power_flow.lines(figures).to_dict("index").items():
        secured = {"emergency_limit_mw": _LEEDS_EMERGENCY_MW, "note": "rating unverified"}
        yield {
            "branch": names[number],
            "from_bus": figures.bus(line["from_bus"]),
            "to_bus": figures.bus(line["to_bus"]),
            "x": line["x_pu"],
            "r": resistances[number],
            **(secured if number in _LEEDS_CIRCUITS else {}),
        }
    for name, start, end, x, first_day, _ in _NEW_LINES:
        yield {
            "branch": name,
            "from_bus": figures.bus(start),
            "to_bus": figures.bus(end),
            "x": x,
            "r": round(0.05 * x, 5),
            "from_date": first_day,
            "note": "AC Transmission project; impedance assumed, date unverified",
        }


def _interfaces(figures: Figures) -> Iterator[Record]:
    summary = figures.table("interface_summary").sort_values("year", kind="stable")
    for name in _CUTS:
        posted = {"interface": name, "posted_name": name, "usable_share": _USABLE_SHARE.get(name)}
        for year in summary[summary["nyiso_name"] == name].to_dict("records"):
            upper, lower = year["pos_limit_median"], year["neg_limit_median"]
            yield {
                **posted,
                "max_mw": upper if upper < _NO_LIMIT else None,
                "min_mw": lower if lower > -_NO_LIMIT else None,
                "from_date": since(year["year"]),
                "note": f"median posted limit of {year['year']}",
            }
        if name in _LATER_LIMITS:
            note = "assumed: after the AC Transmission projects"
            yield {**posted, "max_mw": _LATER_LIMITS[name], "from_date": _UPGRADED, "note": note}
    cables = figures.table("interfaces").set_index("interface").loc["I-K"]
    yield {
        "interface": _LONG_ISLAND,
        "max_mw": cables["cornell_max_mw"],
        "min_mw": cables["cornell_min_mw"],
        "note": "the Cornell group's limits; NYISO posts none",
    }


def since(year: int) -> str | None:
    """The first day of a yearly figure. That of 2016 stands for earlier years too."""
    return f"{year}-01-01" if year > 2016 else None


def _interface_branches(figures: Figures, names: Names) -> Iterator[Record]:
    """A posted interface is not exactly a cut between zones, so its weight scales the cut."""
    members, flows = figures.table("interface_branches"), power_flow.branch_flows(figures).mean()
    for name, cuts in (_CUTS | {_LONG_ISLAND: ("I-K",)}).items():
        signs = members[members["interface"].isin(cuts)].set_index("branch")["sign"]
        scale = 1.0
        if name in _CUTS:
            scale = round(figures.flows[f"{name}|flow"].mean() / (flows[signs.index] @ signs), 2)
        for number, sign in signs.items():
            yield {"interface": name, "branch": names[number], "weight": sign * scale}
        for line, *_, crosses in _NEW_LINES:
            if set(crosses) & set(cuts):
                yield {"interface": name, "branch": line, "weight": scale}
