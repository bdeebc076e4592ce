"""Marcy's results beside NYISO's real ones."""

import pandas as pd
import pandera.pandas as pa

COMPONENTS = ("lbmp", "energy", "losses", "congestion")
RESERVES = ("spin", "non_sync", "thirty", "regulation")
FLOW = "flow"

PAIRS = pa.DataFrameSchema(
    {
        "market": pa.Column(str, pa.Check.isin(("dam", "rt")), description="The market."),
        "quantity": pa.Column(
            str,
            pa.Check.isin((*COMPONENTS, *RESERVES, FLOW)),
            description="The LBMP or a component ($/MWh, congestion with the tariff's sign), "
            "a reserve or regulation price ($/MW per hour), or a flow (MW).",
        ),
        "name": pa.Column(str, description="The load zone or interface."),
        "time": pa.Column(pd.DatetimeTZDtype("ns", "UTC"), description="The hour's start."),
        "ours": pa.Column(float, description="Marcy's figure."),
        "real": pa.Column(float, description="NYISO's figure."),
        "persistence": pa.Column(float, nullable=True, description="NYISO's, 24 hours earlier."),
        "limit_mw": pa.Column(float, nullable=True, description="An interface's real upper limit."),
    },
    name="pairs",
    description="Each hourly figure that both Marcy and NYISO posted.",
    strict=True,
    coerce=True,
)
