"""Price-capped load, virtual bids and external transactions, day-ahead."""

import pytest

from tests.market.building import bid, border, line, market, proxy, unit
from tests.market.clearing import day_ahead

UNITS = [unit("BASE", 100, 20), unit("DEAR", 200, 100)]


def trading(load_mw, bids, **limits):
    borders, proxies = [border(**limits)], [proxy(external_zone="PJM")]
    return day_ahead(
        market(UNITS, load_mw, bids=bids, proxies=proxies, external_interfaces=borders)
    )


@pytest.mark.parametrize("kind", ["price_capped_load", "virtual_load"])
def test_a_demand_bid_clears_up_to_its_price(kind):
    out = day_ahead(market(UNITS, [30, 80, 120], bids=[bid(kind, 50, 40, "N.Y.C.")]))
    assert (out.cleared(kind), out.lbmp()) == ([50, 20, 0], [20, 40, 100])


def test_virtual_supply_clears_from_its_price():
    out = day_ahead(market(UNITS, [80, 120, 180], bids=[bid("virtual_supply", 50, 35, "N.Y.C.")]))
    assert (out.cleared("virtual_supply"), out.lbmp()) == ([0, 20, 50], [20, 35, 100])


def test_an_import_limit_leaves_the_proxy_at_the_importers_price():
    out = trading([120, 120], [bid("import", 100, 10)], import_limit_mw=[60, 150])
    assert (out.cleared("import"), out.lbmp()) == ([60, 100], [20, 20])
    assert (out.proxy(), out.proxy("congestion")) == ([10, 20], [-10, 0])
    assert out.zone("PJM") == [10, 20]


def test_an_export_limit_leaves_the_proxy_at_the_buyers_price():
    out = trading(40, [bid("export", 100, 50)], export_limit_mw=30)
    assert (out.cleared("export"), out.lbmp(), out.proxy()) == ([30], [20], [50])


def test_a_transfer_limit_binds_the_net_schedule():
    """The export at $15 is under the city's $20, but makes room for a $10 import."""
    out = trading(120, [bid("import", 100, 10), bid("export", 25, 15)], import_limit_mw=60)
    assert (out.cleared("import"), out.cleared("export")) == ([85], [25])


def test_an_interface_ramp_spreads_a_change_over_hours():
    """Importing early would lose $70 a MW to save $10 twice."""
    out = trading([90] * 3, [bid("import", 100, [90, 10, 10])], ramp_mw=25)
    assert (out.cleared("import"), out.proxy()[1:]) == ([0, 25, 50], [10, 10])


def test_the_nyca_ramp_binds_all_borders_together():
    """The cheaper border takes its 20 MW, and the other what is left of 30."""
    bids = [bid("import", 20, [90, 5], "HQ", "HQ"), bid("import", 50, [90, 10], "PJM", "PJM")]
    proxies = [proxy("HQ"), proxy("PJM")]
    out = day_ahead(market(UNITS, [90, 90], bids=bids, proxies=proxies, nyca_ramp_mw=30))
    assert (out.cleared("HQ"), out.cleared("PJM")) == ([0, 20], [0, 10])
    assert out.proxy(name="HQ")[1] == out.proxy(name="PJM")[1] == 10


def test_one_interfaces_limit_prices_all_its_proxy_buses():
    proxies = [proxy("IMPORT", interface="HQ"), proxy("WHEEL", interface="HQ")]
    borders, bids = [border("HQ", 60)], [bid("import", 100, 10, "IMPORT")]
    out = day_ahead(market(UNITS, 120, bids=bids, proxies=proxies, external_interfaces=borders))
    assert out.proxy(name="IMPORT") == out.proxy(name="WHEEL") == [10]


def test_a_wheel_flows_while_congestion_costs_less_than_its_bid():
    units = [unit("BASE", 300, 20, "UP"), unit("LOCAL", 100, 50)]
    day = market(
        units,
        [60, 90, 120],
        lines=[line(limit_mw=100)],
        proxies=[proxy("HQ", {"UP": 1}), proxy("PJM")],
        bids=[bid("wheel", 30, 5, "HQ", sink="PJM")],
    )
    out = day_ahead(day)
    assert (out.cleared("wheel"), out.lbmp()) == ([30, 10, 0], [20, 25, 50])
