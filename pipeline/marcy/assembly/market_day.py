"""The case, the rules and a day's inputs, put together."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from marcy.assembly import areas, bids, borders, calibrated, fleet, network, unscheduled
from marcy.assembly.availability import supplies
from marcy.assembly.backcast import backcast
from marcy.assembly.conditions import Conditions, Outlook
from marcy.assembly.demo import demo as demo_outlook
from marcy.assembly.events import events_of
from marcy.assembly.forecast import forecast
from marcy.assembly.fuel import FuelPrices
from marcy.assembly.hindsight import without_hindsight
from marcy.assembly.outside import Outside, system_figure
from marcy.assembly.own_load import own_load
from marcy.assembly.readings import Readings
from marcy.assembly.real_time import real_time_inputs
from marcy.assembly.wants import Want, wanted_inputs
from marcy.calibration.levers import Factors
from marcy.case.model import Case
from marcy.day.market_day import LbmpDefinition, MarketDay, ReserveMethod
from marcy.rules.values import Rules
from marcy.sources import Table

LEAD_IN_HOURS = 4


def assemble(
    case: Case,
    day: date,
    rules: Rules,
    inputs: Mapping[Want, Table],
    missing: Mapping[Want, str],
    *,
    mode: str = "backcast",
    calibration: str = "none",
    reserves: ReserveMethod = "dynamic",
    lbmp: LbmpDefinition = "bid-load",
    fuel_prices: pd.DataFrame | None = None,
    events: pd.DataFrame | None = None,
    demo: bool = False,
) -> MarketDay:
    """Everything that clearing a day reads. `missing` says why each absent input is absent.

    Raises SourceError when the day has no load. Every other gap takes a fallback, with a note.
    """
    allowed = set(wanted_inputs(case, day, mode, calibration))
    known = without_hindsight(case, day) if mode == "forecast" else case
    readings = Readings(known, {w: table for w, table in inputs.items() if w in allowed}, missing)
    outlook = _outlook(readings, day, mode, demo)

    def trial(conditions: Conditions, factors: Factors) -> MarketDay:
        gas = FuelPrices(known, day, conditions, fuel_prices, factors)
        return _market(known, day, rules, conditions, gas)

    factors = calibrated.inferred(readings, day, outlook.earlier, trial)
    prices = FuelPrices(known, day, outlook.day_ahead, fuel_prices, factors)

    def market(conditions: Conditions) -> MarketDay:
        plain = _market(known, day, rules, conditions, prices)
        return replace(calibrated.applied(known, plain, factors), reserves=reserves, lbmp=lbmp)

    found = market(outlook.day_ahead)
    if outlook.evening_before is not None:
        evening = market(outlook.evening_before.last(LEAD_IN_HOURS))
        units = tuple(replace(unit, initial=None) for unit in evening.units)
        found = replace(found, lead_in=replace(evening, units=units))
    happenings, event_notes = events_of(case, found, events)
    if outlook.actuals is not None:
        real_time = real_time_inputs(case, found, outlook.day_ahead, outlook.actuals, happenings)
        found = replace(found, real_time=real_time)
    elif happenings:
        event_notes.append("The day's events have no effect, since real time is not cleared.")
    notes = [*outlook.notes, *prices.notes(), *event_notes]
    if factors:
        found = replace(
            found, calibration=calibrated.record(found, prices, factors, outlook.earlier)
        )
    elif calibration == "recent":
        notes.append(calibrated.SKIPPED)
    return replace(found, notes=tuple(notes))


def _outlook(readings: Readings, day: date, mode: str, demo: bool) -> Outlook:
    if readings.case.has_load:
        return own_load(readings.case, day)
    if demo:
        return demo_outlook(readings.case, day)
    return backcast(readings, day) if mode == "backcast" else forecast(readings, day)


def _market(
    case: Case, day: date, rules: Rules, conditions: Conditions, prices: FuelPrices
) -> MarketDay:
    """The day-ahead inputs for some hours. The lead-in too has the day's plants, lines and fuel."""
    hours, rows = conditions.hours, fleet.in_service(case, day)
    means = supplies(case, rows, hours, conditions.output_mw)
    units = tuple(fleet.units(case, rows, hours, means, prices))
    proxies = tuple(borders.proxies(case, day))
    limits, outside = borders.borders(case, proxies, conditions), Outside(case, conditions, prices)
    flows = unscheduled.expected_flows(case, day, hours, rules.transmission.unscheduled_flow_days)
    ramp_mw = hours.filled(system_figure(case, hours, "interchange_ramp_mw"), np.inf)
    return MarketDay(
        day=hours.day,
        hours=hours.starts,
        rules=rules,
        grid=network.grid(case, day, conditions),
        zones=case.zones,
        units=units,
        bid_load_mw=bids.firm_load_mw(case, conditions),
        forecast_load_mw=conditions.forecast_mw,
        bids=(
            *bids.own_bids(case, hours, proxies, outside),
            *bids.posted_bids(case, conditions),
            *borders.tie_bids(case, proxies, limits, outside),
        ),
        proxies=proxies,
        external_interfaces=tuple(border.interface for border in limits.values()),
        nyca_ramp_mw=float(ramp_mw.min()),
        unscheduled_mw=unscheduled.injections(case, day, hours, flows),
        areas=tuple(areas.areas(case, hours)),
        regulation_mw=areas.regulation_mw(case, hours),
        local_reliability=tuple(
            fleet.local_reliability(case, units, hours, conditions.forecast_mw)
        ),
    )
