"""The shortage-pricing studies: what they read and what they write."""

import pandera.pandas as pa

from marcy_schemas.case.columns import amount, flag, number, share, table, text
from marcy_schemas.names import AREAS, PRODUCTS
from marcy_schemas.settlements import duration, instant, result


def _count(description: str) -> pa.Column:
    return pa.Column(int, pa.Check.ge(0), description=description)


def _delivery() -> dict[str, pa.Column]:
    return {
        "time": instant("The interval's start."),
        "seconds": duration(),
        "mw": amount("The emergency energy delivered."),
        "exit_lbmp": number("The real-time LBMP where it leaves New York."),
        "entry_lbmp": number("That where it enters."),
        "supplier_price": number("What the third party charges, $/MWh."),
    }


def _requirement() -> dict[str, pa.Column]:
    return {
        "area": text("The reserve area.", among=AREAS),
        "product": text("The product.", among=(*PRODUCTS, "regulation")),
    }


EMERGENCY_ENERGY = table(
    "emergency_energy", "Emergency energy sold to a neighbour.", ("time",), **_delivery()
)

EMERGENCY_CHARGES = result(
    "charges",
    "What each interval of emergency energy costs the buyer.",
    **_delivery(),
    transmission_charge=number("For wheeling it through New York, $."),
    energy_charge=number("The third party's charge for wheeled energy, $."),
    direct_charge=number("The charge had New York supplied it, $."),
)

FLEET = table(
    "fleet",
    "The generators that may be forced out.",
    ("unit",),
    unit=text("The unit."),
    mw=pa.Column(float, pa.Check.in_range(0, 100_000), description="What its outage loses."),
    participation=share("The share of hours in which its technology is on line."),
    mstuo_h=pa.Column(float, pa.Check.gt(0), description="Mean service time to unplanned outage."),
)

LOLP = result(
    "lolp",
    "The chance of losing load at each level of reserves, and what the next MW is then worth.",
    product=text("The NYCA product.", among=("ten", "thirty")),
    reserves_mw=amount("The reserves held."),
    lolp=share("The share of trials that lose more than that."),
    low=share("Its lower 95% bound."),
    high=share("Its upper 95% bound."),
    exact=share("The same probability, by convolution."),
    price=amount("The value of lost load times `lolp`, $/MWh."),
    curve_price=amount("The step of the rule file's curve there, $/MWh."),
    tariff_price=amount("The step of the tariff's curve there, $/MWh."),
)

ASSUMPTIONS = result(
    "inputs",
    "Each input of the simulation, and where it comes from.",
    input=text("The input, with its unit."),
    value=number("Its value."),
    basis=text("How it is known.", among=("given", "measured", "report", "assumed")),
    source=text("Its source."),
)

SHORTAGE_FREQUENCY = result(
    "frequency",
    "How often each requirement was short.",
    **_requirement(),
    observed=_count("The intervals looked at."),
    short=_count("Those in which it was short, with no demand response activated."),
    short_in_demand_response=_count("Those in which it was short, with demand response."),
    share=share("Both, as a share of the intervals looked at."),
    persistent=_count("The short intervals that were in a run of three or more."),
)

SHORTAGE_STEPS = result(
    "steps",
    "Short intervals by the deepest step of the demand curve that was reached.",
    **_requirement(),
    demand_response=flag("Whether demand response was activated."),
    step_price=amount("The step's price, $/MWh."),
    intervals=_count("The short intervals."),
    persistent=_count("Those in a run of three or more."),
    minutes=amount("Their length."),
    largest_mw=amount("The deepest shortage. Prices alone do not give it.", None),
)

SHORTAGE_EPISODES = result(
    "episodes",
    "Each unbroken run of short intervals.",
    **_requirement(),
    start=instant("When it began."),
    end=instant("When it was over."),
    intervals=_count("Its intervals."),
    persistent=flag("Whether there were three or more."),
    demand_response=flag("Whether demand response was activated in any."),
    highest_price=amount("Its highest shadow price, $/MWh."),
    largest_mw=amount("Its deepest shortage. Prices alone do not give it.", None),
)
