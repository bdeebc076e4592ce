"""Static reserves and regulation: what a unit can sell, and what it is paid."""

from datetime import date

import pytest

from tests.market.building import MONDAY, area, block, line, market, unit
from tests.market.clearing import day_ahead

BASE = unit("BASE", 500, 20)
AFTER_2021 = date(2021, 12, 6)


def prices(out, zone="N.Y.C."):
    return [out.reserve_price(product, zone)[0] for product in ("spin", "non_sync", "thirty")]


def test_a_reserve_price_is_the_bid_plus_the_energy_margin_given_up():
    """$2 + ($50 - $20)."""
    units = [unit("BASE", 100, 20, spin_bid=2), unit("DEAR", 100, 50)]
    out = day_ahead(market(units, 90, areas=[area("NYCA", spin=30)]))
    assert (out.schedule("BASE"), out.lbmp(), prices(out)) == ([70], [50], [32, 0, 0])


def test_a_faster_product_counts_towards_the_slower_ones():
    units = [
        BASE,
        unit("SPIN", 100, 90, spin_bid=7),
        block("TEN", 100, 90, start_minutes=10, non_sync_bid=4),
        block("THIRTY", 100, 90, start_minutes=30, non_sync_bid=0, thirty_bid=1),
        block("SLOW", 100, 90, start_minutes=31, non_sync_bid=0, thirty_bid=0),
    ]
    out = day_ahead(market(units, 100, areas=[area("NYCA", 20, 50, 90)]))
    assert out.schedule("SPIN", "spin_mw") == [20]
    assert out.schedule("TEN", "non_sync_mw") == [30]
    assert out.schedule("THIRTY", "thirty_mw") == [40]
    assert prices(out) == [7, 4, 1]


def test_a_running_unit_sells_10_minutes_of_ramp_as_spin_and_20_more_as_30_minute_reserve():
    slow = unit("SLOW", 500, 90, ramp_mw_per_min=2, start_minutes=60, spin_bid=1, thirty_bid=1)
    out = day_ahead(market([BASE, slow], 100, areas=[area("NYCA", thirty=100)]))
    assert (out.schedule("SLOW", "spin_mw"), out.schedule("SLOW", "thirty_mw")) == ([20], [40])
    assert out.requirement("NYCA", "thirty", "shortage_mw") == [40]


def test_a_unit_is_committed_for_its_spin():
    """Its minimum wastes $300, against 30 MW short at $775."""
    steam = unit("STEAM", 100, 50, min_mw=10, min_gen_cost=500, start_minutes=60, spin_bid=3)
    out = day_ahead(market([BASE, steam], 100, areas=[area("NYCA", spin=30)]))
    assert (out.schedule("STEAM"), prices(out)) == ([10], [3, 0, 0])


@pytest.mark.parametrize(
    ("name", "on", "price_by_mw"),
    [
        ("NYCA", MONDAY, {299: 25, 301: 100, 654: 100, 656: 200, 954: 200, 956: 750}),
        (
            "NYCA",
            AFTER_2021,
            {199: 40, 324: 100, 379: 175, 434: 225, 489: 300, 544: 375, 599: 500, 654: 625},
        ),
        ("NYCA", AFTER_2021, {656: 750}),
        ("EAST", AFTER_2021, {100: 40}),
    ],
)
def test_every_step_of_a_demand_curve_sets_the_price(name, on, price_by_mw):
    day = market(
        [BASE], 100, hours=len(price_by_mw), areas=[area(name, thirty=[*price_by_mw])], on=on
    )
    assert day_ahead(day).reserve_price("thirty") == [*price_by_mw.values()]


def test_senys_requirement_above_1300_mw_is_worth_40():
    spare = unit("SPARE", 2000, 90, available_mw=[1400, 1200], thirty_bid=1)
    day = market([BASE, spare], [100, 100], areas=[area("SENY", thirty=1800)], on=AFTER_2021)
    assert day_ahead(day).reserve_price("thirty") == [40, 500]


def island(cheap_bus, **island_fields):
    units = [
        BASE,
        unit("CHEAP", 200, 90, cheap_bus, thirty_bid=1),
        unit("DEAR", 200, 90, "ISLAND" if cheap_bus == "CITY" else "CITY", thirty_bid=6),
    ]
    areas = [area("SENY", thirty=100), area("LONGIL", **island_fields)]
    return day_ahead(market(units, 100, lines=[line("Y50", "CITY", "ISLAND")], areas=areas))


def test_long_island_is_paid_the_seny_price():
    out = island("CITY", thirty=30)
    assert out.schedule("DEAR", "thirty_mw") == [30]
    assert out.requirement("LONGIL", "thirty", "shadow_price") == [5]
    assert out.reserve_price("thirty", "LONGIL") == out.reserve_price("thirty") == [1]


@pytest.mark.parametrize(("cap_mw", "island_mw", "price"), [(None, 100, 1), (40, 40, 6)])
def test_long_islands_contribution_is_capped(cap_mw, island_mw, price):
    out = island("ISLAND", thirty=30, cap_mw=cap_mw)
    assert out.schedule("CHEAP", "thirty_mw") == [island_mw]
    assert out.reserve_price("thirty") == [price]


def test_regulation_is_bought_on_capacity_plus_movement():
    """A costs 2 + 13 x 0.5 = $8.50 and B 5 + 13 x 0.1 = $6.30, for five minutes of its rate."""
    units = [
        unit("A", 200, 20, regulation_bid=2, movement_bid=0.5),
        unit("B", 200, 20, regulation_bid=5, movement_bid=0.1, regulation_mw_per_min=4),
    ]
    out = day_ahead(market(units, [200, 200], regulation_mw=[15, 30]))
    assert out.schedule("B", "regulation_mw") == [15, 20]
    assert out.intervals("regulation_shadow_price") == [6.3, 8.5]
    assert (out.reserve_price("regulation"), out.reserve_price("movement")) == ([5, 2], [0.1, 0.5])


def test_a_regulating_unit_keeps_room_to_move_down():
    """Each MW of regulation is also a MW of its $26 energy in place of $20: $4 + $6."""
    out = day_ahead(market([BASE, unit("R", 100, 26, regulation_bid=4)], 100, regulation_mw=15))
    assert (out.schedule("R"), out.reserve_price("regulation")) == ([15], [10])


def test_the_regulation_demand_curve():
    out = day_ahead(market([BASE], [100] * 3, regulation_mw=[24, 79, 81]))
    assert out.reserve_price("regulation") == [25, 525, 775]
