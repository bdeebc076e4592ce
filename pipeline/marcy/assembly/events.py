"""A day's events, from the case's table and the user's."""

import difflib
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta

import pandas as pd

from marcy.assembly.hours import Row, given
from marcy.case.model import Case, complete
from marcy.clock import NEW_YORK, midnight
from marcy.day import Event, EventKind, MarketDay
from marcy.errors import InputError
from marcy_schemas.case import EVENTS

_TARGETS = {
    EventKind.TRIP: ("units", "unit"),
    EventKind.DERATE: ("units", "unit"),
    EventKind.OFF_BASE_POINT: ("units", "unit"),
    EventKind.LINE_OUTAGE: ("branches", "branch"),
    EventKind.IMPORT_CUT: ("proxies", "proxy"),
    EventKind.DEMAND_RESPONSE: ("reserve_areas", "area"),
    EventKind.MAX_GEN_PICKUP: ("reserve_areas", "area"),
}
_NEED_MW = (EventKind.DERATE, EventKind.DEMAND_RESPONSE)


def events_of(
    case: Case, day: MarketDay, users: pd.DataFrame | None
) -> tuple[tuple[Event, ...], list[str]]:
    """The events in order of time, and a note for each that had to be left out."""
    found, problems = [], []
    for label, table in (
        ("the case's events", case["events"]),
        ("events", complete(users, EVENTS)),
    ):
        today = table[table["date"].isna() | (table["date"] == pd.Timestamp(day.day))]
        for row in today.itertuples():
            found.append(_event(row, day.day))
            problems += [f"{label}, row {row.Index}: {p}" for p in _problems(case, found[-1])]
    if problems:
        raise InputError(*problems)
    present = {
        "units": {unit.name for unit in day.units},
        "branches": {branch.name for branch in day.grid.branches},
        "proxies": {proxy.name for proxy in day.proxies},
        "reserve_areas": {"", *(area.name for area in day.areas)},
    }
    idle = [e for e in found if e.kind in _TARGETS and e.target not in present[_TARGETS[e.kind][0]]]
    notes = [f"The {e.kind} of {e.target} is left out: it is not in service." for e in idle]
    if users is not None and len(users) and today.empty:
        notes.append(f"None of the events that were given falls on {day.day}.")
    return tuple(sorted((e for e in found if e not in idle), key=lambda e: e.start)), notes


def _event(row: Row, day: date) -> Event:
    end = _instant(day, row.end) if row.end else None
    return Event(EventKind(row.kind), _instant(day, row.start), end, row.target, given(row.mw))


def _instant(day: date, clock: str) -> datetime:
    """Without an offset, a time in autumn's repeated hour is the first of the two."""
    if clock.startswith("24"):
        return midnight(day + timedelta(1))
    moment = time.fromisoformat(clock if clock[2] == ":" else f"0{clock}")
    return datetime.combine(day, moment, moment.tzinfo or NEW_YORK).astimezone(UTC)


def _problems(case: Case, event: Event) -> Iterable[str]:
    if event.end is not None and event.end <= event.start:
        yield "it ends before it starts. Leave the end blank for an event that lasts the day."
    if event.kind in _NEED_MW and event.mw is None:
        yield f"a {event.kind} needs its mw."
    if event.kind in _TARGETS and (event.target or event.kind is not EventKind.MAX_GEN_PICKUP):
        table, column = _TARGETS[event.kind]
        names = list(case[table][column])
        if event.target not in names:
            close = difflib.get_close_matches(event.target.upper(), names, n=1)
            hint = f' Did you mean "{close[0]}"?' if close else ""
            yield f'{column} "{event.target}" is not in the case.{hint}'
