"""Fuel and CO2 prices, from public series only. Daily hub indices are commercial."""

from collections.abc import Iterator

import pandas as pd

from tools.newyork.figures import Figures, Record, Tables

_MMBTU_PER_MCF = 1.035
_FIRST_MONTH = "2016-01-01"
_STATES = {"gas_east": ("new_york", "New York"), "gas_west": ("pennsylvania", "Pennsylvania")}
_OIL = {
    # Assumed: No. 2 and No. 6 oil by year, in round $/MMBtu.
    2016: (10, 7),
    2017: (12, 9),
    2018: (15, 11),
    2019: (14, 12),
    2020: (9, 8),
    2021: (15, 12),
    2022: (26, 16),
    2023: (20, 13),
    2024: (18, 13),
    2025: (17, 12),
}
_LATER_AUCTIONS = {"2025-03": 19.8, "2025-06": 19.6, "2025-09": 22.3, "2025-12": 26.7}


def tables(figures: Figures) -> Tables:
    coal = figures.series("fuel_weekly_FORECAST_caris2017")["coal_NY"].iloc[0]
    others = [
        {"date": pd.Timestamp(year, 1, 1), "fuel": fuel, "price": price, "note": "assumed"}
        for year, prices in _OIL.items()
        for fuel, price in zip(("oil_2", "oil_6"), prices, strict=True)
    ]
    note = "NYISO's 2017 CARIS forecast"
    others.append({"date": pd.Timestamp(_FIRST_MONTH), "fuel": "coal", "price": coal, "note": note})
    return {"fuel_prices": [*_gas(figures), *others], "co2_prices": list(_allowances(figures))}


def _gas(figures: Figures) -> Iterator[Record]:
    """EIA's price to power plants. A month without one is Henry Hub at that month's usual ratio."""
    delivered = figures.series("gas_delivered_monthly") / _MMBTU_PER_MCF
    hub = figures.series("gas_henry_hub_daily").iloc[:, 0].resample("MS").mean().loc[_FIRST_MONTH:]
    months = pd.DatetimeIndex(hub.index).month
    for fuel, (column, state) in _STATES.items():
        measured = delivered[f"{column}_usd_per_mcf"].reindex(hub.index)
        estimated = hub * (measured / hub).groupby(months).transform("median")
        prices = measured.fillna(estimated)
        for month, price, is_measured in zip(hub.index, prices, measured.notna(), strict=True):
            note = f"EIA: {state}" if is_measured else "estimated from Henry Hub"
            yield {"date": month, "fuel": fuel, "price": round(price, 2), "note": note}


def _allowances(figures: Figures) -> Iterator[Record]:
    """An auction's price holds from the month after it."""
    auctions = [
        (row["month"], row["usd_per_short_ton"], row["status"] == "checked")
        for row in figures.table("rggi_auctions").to_dict("records")
    ] + [(month, price, False) for month, price in _LATER_AUCTIONS.items()]
    for month, price, checked in auctions:
        first_day = pd.Timestamp(month) + pd.offsets.MonthBegin()
        if first_day >= pd.Timestamp(_FIRST_MONTH):
            note = "RGGI auction" if checked else "RGGI auction; unverified"
            yield {"date": first_day, "price": price, "note": note}
