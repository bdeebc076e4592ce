"""The case's borders, and the bids that need no commitment."""

from marcy_schemas.case.columns import (
    DATES,
    WHEN,
    amount,
    dates,
    flag,
    known_from,
    number,
    ptid,
    share,
    table,
    text,
    when,
)
from marcy_schemas.case.supply import FUELS
from marcy_schemas.names import EXTERNAL_ZONE_PTIDS

PROXY = ("proxies", "proxy")
BID_KINDS = ("price_capped_load", "virtual_load", "virtual_supply", "import", "export", "wheel")

EXTERNAL_INTERFACES = table(
    "external_interfaces",
    "Limits on the net schedule across each border.",
    ("interface", *WHEN),
    interface=text("Its name."),
    import_limit_mw=amount("The most that may be imported.", None, blank="none"),
    export_limit_mw=amount("The most that may be exported.", None, blank="none"),
    ramp_mw=amount("The most that the schedule may change at once.", None, blank="unlimited"),
    typical_mw=number("The net import that `tie_steps` stand around when none is posted.", 0.0),
    posted_name=text("Its name in NYISO's `ExternalLimitsFlows`.", ""),
    known_from=known_from(),
    **when(),
)

PROXIES = table(
    "proxies",
    "Proxy Generator Buses.",
    ("proxy",),
    proxy=text("Its name, as posted.", refers=("landings", "proxy")),
    interface=text(
        "Its row of `external_interfaces`.",
        "",
        refers=("external_interfaces", "interface"),
        blank="a border of its own, with no limits",
    ),
    ptid=ptid("Its point identifier.", "numbered from 950001"),
    external_zone=text(
        "The external zone that is posted at its price.", "", among=tuple(EXTERNAL_ZONE_PTIDS)
    ),
    variably_scheduled=flag("Whether it is scheduled every 15 minutes."),
    non_competitive=flag("Whether it is a Non-Competitive Proxy Generator Bus."),
    designated_line=flag("Whether it is a designated Scheduled Line."),
    **dates(),
)

LANDINGS = table(
    "landings",
    "Where each proxy's schedule enters New York.",
    ("proxy", "bus", "path", *DATES),
    proxy=text("The proxy.", refers=PROXY),
    bus=text("The bus.", refers=("buses", "bus")),
    share=share("Its part of the schedule. A proxy's shares sum to one on each day.", 1.0),
    path=text("A label, such as ABC, JK or Branchburg-Ramapo.", ""),
    offset_mw=number(
        "A fixed flow into New York here. What a proxy's offsets leave over goes out "
        "by its landings that have none.",
        0.0,
    ),
    **dates(),
)

TIE_STEPS = table(
    "tie_steps",
    "A neighbour's supply curve around the day's schedule, which becomes import and export bids.",
    ("proxy", "from_mw"),
    proxy=text("The proxy.", refers=PROXY),
    from_mw=number("Where the step begins, as net import above the schedule."),
    to_mw=number("Where it ends."),
    price=number("$/MWh, apart from the fuel of `heat_rate`."),
    heat_rate=amount("MMBtu/MWh. That much fuel, with its CO2, is added to the price.", 0.0),
    fuel=text("That fuel.", "gas", among=FUELS),
    profile=text("The profile that scales `heat_rate`.", "", refers=("profiles", "profile")),
)

BIDS = table(
    "bids",
    "Price-capped load, virtual bids and external transactions.",
    ("bid", *WHEN),
    bid=text("Its name. Rows of one name are one bid in different hours."),
    kind=text("What it is.", among=BID_KINDS),
    location=text("A zone; or the proxy of an import or export, or at which a wheel enters."),
    mw=amount("The most that may clear."),
    price=number("The least that supply takes; the most that load, an export or a wheel pays."),
    sink=text("The proxy at which a wheel leaves.", "", refers=PROXY),
    heat_rate=amount(
        "MMBtu/MWh. That much of its location's gas, with CO2, is added to the price.", 0.0
    ),
    profile=text("The profile that scales `heat_rate`.", "", refers=("profiles", "profile")),
    **when(),
)
