"""What is made from a posted day: its settlements, and its score against NYISO's real prices."""

import dagster as dg

from marcy.errors import InputError
from marcy.scoring import score_day
from marcy.settlements import settle_day, write_day_settlement
from marcy.site import day_page
from marcy.sources import MissingFile
from marcy_assets import keys
from marcy_assets.metadata import columns_of, listed, rows_of
from marcy_assets.partitions import DAYS, daily_check
from marcy_assets.resources import Marcy
from marcy_schemas.scores import PAIRS
from marcy_schemas.settlements import STATEMENTS

_BALANCED = "What load pays is what suppliers get, with the congestion and loss surpluses."


@dg.asset(
    key=keys.SETTLEMENTS,
    deps=[keys.step("dam", "results"), keys.step("rt", "results")],
    group_name="analysis",
    partitions_def=DAYS,
    metadata=columns_of(STATEMENTS),
    check_specs=[daily_check("balanced", keys.SETTLEMENTS, _BALANCED)],
)
def settlements(context: dg.AssetExecutionContext, marcy: Marcy) -> dg.MaterializeResult:
    """Each unit's statement for the markets that are posted, as CSV and Excel."""
    with marcy.day(context) as run, run.store.lock(run.day):
        settlement = settle_day(run.store, run.day)
        paths = write_day_settlement(run.store, run.day, settlement)
    return dg.MaterializeResult(
        metadata={path.name: marcy.link(path) for path in paths}
        | {"notes": listed(settlement.notes), **rows_of(settlement.statements)},
        check_results=[dg.AssetCheckResult(passed=bool(settlement.balanced))],
    )


@dg.asset(
    key=keys.SCORE,
    deps=[keys.posting("damlbmp_zone"), keys.posting("rtlbmp_zone")],
    group_name="analysis",
    partitions_def=DAYS,
    metadata=columns_of(PAIRS),
)
def score(context: dg.AssetExecutionContext, marcy: Marcy) -> dg.MaterializeResult:
    """The error of the posted prices against NYISO's own, beside that of repeating yesterday's."""
    with marcy.day(context) as run:
        if run.options.source == "demo":
            raise InputError("The demo source has no real prices to score against.")
        try:
            scored = score_day(run.store, run.plan.setup.open_source(), run.day)
        except MissingFile as late:
            marcy.retry_while_late(str(late))
            raise
        run.update_site()
    figures = {
        f"{market} {name}": float(figure)
        for market, summary in scored.summary().items()
        for name, figure in (summary or {}).items()
        if isinstance(figure, float)
    }
    page = marcy.link(run.store.out / day_page(run.day))
    return dg.MaterializeResult(metadata={**figures, "notes": listed(scored.notes), "page": page})


ASSETS = [settlements, score]
