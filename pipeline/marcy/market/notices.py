"""Sentences on what a reader of a day's results must not miss."""

from collections.abc import Iterator

import pandas as pd

from marcy.clock import NEW_YORK

_NOTABLE_MW = 0.05
_PRODUCTS = {"spin": "10-minute spinning", "ten": "10-minute", "thirty": "30-minute"}
_MODES = {
    "reserve_pickup": "A reserve pickup",
    "max_gen_pickup": "A maximum generation pickup",
    "base_points_asap": "Base points ASAP, with no commitments,",
    "base_points_asap_commit": "Base points ASAP, committing as needed,",
    "resequencing": "Re-sequencing",
}


def notices(
    intervals: pd.DataFrame, requirements: pd.DataFrame, constraints: pd.DataFrame
) -> tuple[str, ...]:
    """Each shortage, relaxed limit and corrective mode."""
    said = [
        *_extent("Supply fell short of load", intervals, "unserved_mw"),
        *_extent("Output that could not be lowered passed load", intervals, "surplus_mw"),
        *_extent("Regulation was short", intervals, "regulation_shortage_mw"),
    ]
    for (area, product), rows in requirements.groupby(["area", "product"], sort=False):
        said += _extent(
            f"{area} was short of {_PRODUCTS[str(product)]} reserve", rows, "shortage_mw"
        )
    for facility, rows in constraints.groupby("facility"):
        said += _extent(f"{facility} was over its limit", rows, "shortage_mw")
        said += _extent(
            f"No resource could relieve {facility}, so its limit rose", rows, "relaxed_mw"
        )
    modes = intervals["mode"]
    called = intervals[modes.isin(_MODES) & (modes != modes.shift())]
    said += [
        f"{_MODES[mode]} ran at {_clock(time)}."
        for time, mode in zip(called["time"], called["mode"], strict=True)
    ]
    return tuple(said)


def _clock(time: pd.Timestamp) -> str:
    return f"{time.tz_convert(NEW_YORK):%H:%M}"


def _extent(what: str, rows: pd.DataFrame, column: str) -> Iterator[str]:
    rows = rows[rows[column] > _NOTABLE_MW]
    if count := rows["time"].nunique():
        yield (
            f"{what} by up to {rows[column].max():,.1f} MW in {count} "
            f"interval{'s' * (count > 1)}, first at {_clock(rows['time'].iloc[0])}."
        )
