"""A day from a case's own `load` table."""

from datetime import date

from marcy.assembly.conditions import Actuals, Conditions, Outlook
from marcy.assembly.hours import Hours, ramped
from marcy.case.model import Case

RAMP_MINUTES = 20
"""An hourly figure moves over this long in real time, centred on the hour (assumed)."""


def own_load(case: Case, day: date) -> Outlook:
    """Both markets, with no lead-in."""
    load = case["load"].fillna({"forecast_mw": case["load"]["bid_mw"]})
    load = load.fillna({"actual_mw": load["forecast_mw"]})
    hours = Hours.of(day)
    forecast_mw, bid_mw, actual_mw = (
        hours.by_zone(load, column, case.zones) for column in ("forecast_mw", "bid_mw", "actual_mw")
    )
    after = Hours.after(day)
    goes_on = after.winners(load, "zone").keys() >= hours.winners(load, "zone").keys()
    ahead_mw = after.by_zone(load, "forecast_mw", case.zones) if goes_on else None
    return Outlook(
        Conditions(hours, forecast_mw, bid_mw),
        actuals=Actuals(ramped(actual_mw, RAMP_MINUTES), ahead_mw),
        notes=() if hours.covered(load).any() else (f"The load table has no row for {day}.",),
    )
