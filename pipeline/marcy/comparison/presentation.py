"""A comparison as findings, short tables, a workbook and charts."""

from collections.abc import Iterator

import pandas as pd

from marcy.charts import Section, bar_chart, html_table, line_chart, panel_chart
from marcy.comparison.differences import Comparison
from marcy.comparison.measures import COST, UNIT_ENERGY, UNPROVEN
from marcy.money import dollars
from marcy.postings.sheets import Sheet
from marcy.report import Report, span
from marcy_schemas.names import ZONES

MARKETS = {"dam": "Day-ahead", "rt": "Real-time"}
MOST_UNITS = 10
LONGEST_PLOT_DAYS = 3
"""More days than this are plotted as daily means."""
_SIDES = {"a": "A", "b": "B"}


def comparison_report(comparison: Comparison) -> Report:
    """Everything, to be written with `.write(folder)`."""
    markets = comparison.summary["market"].unique()
    findings = [
        f"A is {comparison.a} and B is {comparison.b}, over {span(comparison.dates)}. "
        "A change is B less A.",
        *comparison.notes,
        *(_verdict(comparison, market) for market in markets),
    ]
    sheets = [
        Sheet("Summary", "Totals", comparison.summary),
        Sheet("Days", "Totals by day", comparison.days),
        Sheet("Prices", "Mean zonal prices, $/MWh", comparison.prices),
        Sheet("Reserves", "Mean requirements, reserves held and shortages", comparison.reserves),
        Sheet("Schedules", "Each unit's mean schedules, MW", comparison.schedules),
        Sheet("Units", "What each unit gives and gets", comparison.units),
        Sheet("Changes", "Every figure that differs, by interval", comparison.changes),
    ]
    sections = [section for market in markets for section in _sections(comparison, market)]
    return Report("comparison", "Two runs compared", findings, sheets, sections)


def short_tables(comparison: Comparison, market: str) -> dict[str, pd.DataFrame]:
    """The totals, prices, reserves and units of one market, each short enough to read."""
    summary, prices, reserves, units = (
        table[table["market"] == market].drop(columns="market")
        for table in (comparison.summary, comparison.prices, comparison.reserves, comparison.units)
    )
    prices = _wide(prices, "quantity", ["lbmp", "spin", "non_sync", "thirty", "regulation"])
    units = _wide(units, "measure", [UNIT_ENERGY, "reserves, MWh", "uplift, $"])
    moved = (units.iloc[:, 1:4:2] - units.iloc[:, 0:4:2].to_numpy()).abs().sum(axis=1)
    needs = _wide(
        reserves, "quantity", ["requirement_mw", "held_mw", "shortage_mw", "shadow_price"]
    )
    tables = {
        "mean prices, $/MWh": prices.loc[[zone for zone in ZONES if zone in prices.index]],
        "mean reserves": needs,
        "units that moved most": units.loc[moved[moved >= 0.05].nlargest(MOST_UNITS).index],
    }
    return {"totals": summary} | {name: t.reset_index() for name, t in tables.items() if len(t)}


def _wide(table: pd.DataFrame, across: str, columns: list[str]) -> pd.DataFrame:
    sides = {
        f"{column} {label}": table[table[across] == column].set_index("name")[side]
        for column in columns
        for side, label in _SIDES.items()
    }
    return pd.DataFrame(sides, pd.Index(table["name"].unique(), name="name")).fillna(0.0)


def _verdict(comparison: Comparison, market: str) -> str:
    summary = comparison.summary
    totals = summary[summary["market"] == market].set_index("measure").to_dict("index")
    change = totals[COST]["change"]
    if abs(change) < 0.5 and not (comparison.changes["market"] == market).any():
        return f"{MARKETS[market]} prices, reserves, schedules and cost are the same."
    verdict = (
        f"{MARKETS[market]} production cost, shortages included, changes by {dollars(change, 0)}"
    )
    # The dearer run might have been as cheap as the other, had its commitment been solved exactly.
    unproven = totals[UNPROVEN]["b" if change > 0 else "a"]
    if market == "dam" and 0.5 <= abs(change) <= unproven:
        return f"{verdict}, which is within the solver's proven gap of {dollars(unproven, 0)}."
    return f"{verdict}."


def _sections(comparison: Comparison, market: str) -> Iterator[Section]:
    tables, title = short_tables(comparison, market), MARKETS[market]
    paths = comparison.paths[comparison.paths["market"] == market]
    daily = len(comparison.dates) > LONGEST_PLOT_DAYS

    def panels(quantity: str, caption: str, unit: str) -> list[str]:
        rows = paths[(paths["quantity"] == quantity) & paths["name"].isin(names)]
        frames = {str(name): _path(own, daily) for name, own in rows.groupby("name", sort=False)}
        caption += ", daily means" * daily
        same = quantity == "lbmp"
        return [panel_chart(frames, caption, unit, steps=True, same_scale=same)] if frames else []

    days = comparison.days[comparison.days["market"] == market]
    by_day = days.pivot(index="day", columns="measure", values="change")[[COST, "uplift, $"]]
    chart = [line_chart(by_day.set_axis(pd.to_datetime(by_day.index)), "Change by day", "$")]
    yield Section(f"{title} totals", [html_table(tables.pop("totals")), *chart * daily])
    for name, table in tables.items():
        names = table["name"]
        if name.startswith("mean prices"):
            charts = panels("lbmp", "LBMP", "$/MWh")
        elif name == "mean reserves":
            names = names[table.filter(like="requirement").any(axis=1)]
            charts = panels("requirement_mw", "Required", "MW") + panels("held_mw", "Held", "MW")
        else:
            charts = [bar_chart(_unit_changes(table), "Change in schedules", "MWh")]
        yield Section(f"{title} {name}", [*charts, html_table(table)])


def _path(rows: pd.DataFrame, daily: bool) -> pd.DataFrame:
    path = rows.set_index("time")[list(_SIDES)].rename(columns=_SIDES)
    return path.tz_convert("America/New_York").resample("D").mean() if daily else path


def _unit_changes(table: pd.DataFrame) -> pd.DataFrame:
    units, measures = table.set_index("name"), (UNIT_ENERGY, "reserves, MWh")
    return pd.DataFrame({name: units[f"{name} B"] - units[f"{name} A"] for name in measures})
