"""Price-capped load, virtual bids and external transactions: the case's own, and NYISO's."""

from collections.abc import Iterator

import numpy as np

from marcy.assembly.conditions import Conditions
from marcy.assembly.hours import Hours
from marcy.case.model import Case
from marcy.day import Bid, BidKind, Floats, Proxy

_PRICE_COLUMNS = {
    BidKind.PRICE_CAPPED_LOAD: "load_price_cap",
    BidKind.VIRTUAL_LOAD: "virtual_load_price",
    BidKind.VIRTUAL_SUPPLY: "virtual_supply_price",
}


def own_bids(case: Case, hours: Hours, proxies: tuple[Proxy, ...]) -> Iterator[Bid]:
    """The `bids` table, without transactions at a proxy that is not in service."""
    table = case["bids"]
    mw, price = (hours.figures(table, "bid", column) for column in ("mw", "price"))
    absent = set(case["proxies"]["proxy"]) - {proxy.name for proxy in proxies}
    for name, positions in hours.winners(table, "bid").items():
        row = table.iloc[positions[positions >= 0][0]]
        if not {row["location"], row["sink"]} & absent:
            amounts = hours.filled(mw[name], 0.0), hours.filled(price[name], 0.0)
            yield Bid(name, BidKind(row["kind"]), row["location"], *amounts, row["sink"] or None)


def posted_bids(case: Case, conditions: Conditions) -> Iterator[Bid]:
    """NYISO posts their MW but not their prices, which the `system` table gives."""
    for kind, zonal_mw in conditions.posted_bids_mw.items():
        price = system_figure(case, conditions.hours, _PRICE_COLUMNS[kind])
        priced_mw = zonal_mw * ~np.isnan(price)[:, None]
        for zone, mw in zip(case.zones, priced_mw.T, strict=True):
            if mw.any():
                yield Bid(f"{zone} {kind.replace('_', ' ')}", kind, zone, mw, np.nan_to_num(price))


def firm_load_mw(case: Case, conditions: Conditions) -> Floats:
    """[hour, zone] Bid load, with the price-capped load for which the case gives no cap."""
    capped_mw = conditions.posted_bids_mw.get(BidKind.PRICE_CAPPED_LOAD, 0.0)
    uncapped = np.isnan(system_figure(case, conditions.hours, "load_price_cap"))
    return conditions.bid_mw + capped_mw * uncapped[:, None]


def system_figure(case: Case, hours: Hours, column: str) -> Floats:
    """[hour] A column of the `system` table; NaN where it is blank."""
    figures = hours.changes(case["system"].assign(all=""), "all", column)
    return hours.filled(figures.get(""), np.nan)
