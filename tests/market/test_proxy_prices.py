"""Rules 1 to 7 of MST 17.1.6, and the components of 17.1.6.5."""

import pytest

from marcy.market.real_time.proxy_prices import RtcProxyPrices, real_time_lbmp
from tests.market.building import bid, border, line, market, proxy, unit
from tests.market.clearing import real_time

COMPETITIVE, NON_COMPETITIVE, DESIGNATED = {}, {"non_competitive": True}, {"designated_line": True}
UNITS = [unit("BASE", 100, 20), unit("DEAR", 200, 60)]


@pytest.mark.parametrize("variably_scheduled", [True, False])
@pytest.mark.parametrize(
    ("kind", "rtd", "rtc", "lbmp", "rules"),
    [
        # RTC's figures: its LBMP, and the congestion of ATC, the interface's ramp and NYCA's ramp.
        (COMPETITIVE, 30, (25, 0, 0, 0), 30, (1, 1)),
        (NON_COMPETITIVE, 30, (-25, 0, 0, 0), 30, (1, 1)),
        (DESIGNATED, 30, (-25, 0, 0, 0), 30, (1, 1)),
        (COMPETITIVE, 30, (-15, -40, 0, 0), -10, (2, 3)),
        (COMPETITIVE, 30, (40, 5, 7, 3), 45, (2, 3)),
        (NON_COMPETITIVE, 30, (15, -10, 0, 0), 20, (4, 6)),
        (NON_COMPETITIVE, 30, (-15, -40, 0, 0), 0, (4, 6)),
        (NON_COMPETITIVE, 30, (0, 0, -25, 0), 0, (4, 6)),
        (NON_COMPETITIVE, -8, (-15, -40, 0, 0), -8, (4, 6)),
        (NON_COMPETITIVE, 30, (-5, 12, 0, 0), 42, (5, 7)),
        (NON_COMPETITIVE, 30, (37, 0, 12, 0), 30, (5, 7)),
        (NON_COMPETITIVE, 30, (0, 12, 0, 0), 30, (5, 7)),
        (NON_COMPETITIVE, 30, (-15, 0, 0, -40), -10, (2, 3)),
        (DESIGNATED, 30, (15, -10, 0, 0), 20, (4, 6)),
        (DESIGNATED, 30, (-15, -40, 0, 0), 0, (4, 6)),
        (DESIGNATED, 30, (-5, 12, 0, 0), 42, (5, 7)),
        (DESIGNATED, 30, (37, 12, 0, 0), 30, (5, 7)),
        (DESIGNATED, 30, (-15, 0, -40, 0), -10, (2, 3)),
    ],
)
def test_the_tables_of_17_1_6(kind, rtd, rtc, lbmp, rules, variably_scheduled):
    bus = proxy(variably_scheduled=variably_scheduled, **kind)
    rule = rules[0] if variably_scheduled else rules[1]
    assert real_time_lbmp(bus, rtd, RtcProxyPrices(*rtc), 1) == (lbmp, rule)


@pytest.mark.parametrize(
    ("kind", "variably_scheduled", "transaction", "lbmp", "rule"),
    [
        (COMPETITIVE, True, bid("import", 20, 10), [20, 60], 1),
        (COMPETITIVE, True, bid("import", 100, 10), [10, 50], 2),
        (COMPETITIVE, False, bid("export", 100, 50), [50, 90], 3),
        (NON_COMPETITIVE, True, bid("import", 100, 10), [10, 50], 4),
        (DESIGNATED, True, bid("export", 100, 50), [20, 60], 5),
        (NON_COMPETITIVE, False, bid("import", 100, -5), [0, 0], 6),
        (NON_COMPETITIVE, False, bid("export", 100, 50), [20, 60], 7),
    ],
)
def test_each_rule_through_rtc_and_rtd(kind, variably_scheduled, transaction, lbmp, rule):
    """RTC sees $20 inside and the bid's price beyond a 30 MW limit. At 00:30 RTD goes to $60."""
    fields = {
        "proxies": [proxy(variably_scheduled=variably_scheduled, external_zone="PJM", **kind)],
        "external_interfaces": [border("PJM", 30, 30)],
    }
    out = real_time(market(UNITS, 50, bids=[transaction], **fields), {0: 50, 30: 160})
    assert out.proxy() == out.zone("PJM") == [lbmp[0]] * 6 + [lbmp[1]] * 6
    assert out.proxy("rule") == [rule] * 12


@pytest.mark.parametrize(("variably_scheduled", "later"), [(True, 10), (False, 50)])
def test_congestion_comes_from_the_rolling_rtc_or_from_rtc15(variably_scheduled, later):
    """From 01:00 the rolling RTC knows of the $60, and finds -$50 where RTC15 found -$10."""
    fields = {
        "proxies": [proxy(variably_scheduled=variably_scheduled)],
        "external_interfaces": [border("PJM", 30)],
    }
    day = market(UNITS, [50, 50], bids=[bid("import", 100, 10)], **fields)
    assert real_time(day, {0: 50, 20: 160}).proxy() == [10] * 4 + [50] * 8 + [later] * 12


def test_a_ramp_constraint_gives_external_interface_congestion():
    """The import turns cheap at 01:00, and takes three quarter hours to reach its 50 MW."""
    fields = {
        "proxies": [proxy(variably_scheduled=True)],
        "external_interfaces": [border(ramp_mw=20)],
    }
    out = real_time(market(UNITS, [90, 90], bids=[bid("import", 50, [90, 10])], **fields))
    assert (out.proxy()[15:18], out.proxy("rule")[15:18]) == ([10] * 3, [2] * 3)
    assert (out.proxy()[21:], out.proxy("rule")[21:]) == ([20] * 3, [1] * 3)


def test_the_factor_scales_external_interface_congestion():
    fields = {"proxies": [proxy()], "external_interfaces": [border("PJM", 30)]}
    rules = {"real_time.external_congestion_factor": 0.25}
    out = real_time(market(UNITS, 50, bids=[bid("import", 100, 10)], rules=rules, **fields))
    assert out.proxy() == [20 - 0.25 * 10] * 12


def test_a_price_set_to_zero_keeps_rtds_energy_and_losses():
    """With 100 MW on the line, losses at the proxy are $0.40; congestion is minus the other two."""
    day = market(
        [unit("FAR", 300, 20, "UP")],
        130,
        lines=[line(r=0.01)],
        bids=[bid("import", 100, -5)],
        proxies=[proxy(**NON_COMPETITIVE)],
        external_interfaces=[border("PJM", 30)],
    )
    out = real_time(day)
    parts = [set(out.proxy(part)) for part in ("lbmp", "energy", "losses", "congestion")]
    assert parts == [{0}, {20}, {0.4}, {-20.4}]
