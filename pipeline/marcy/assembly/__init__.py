"""From a case, the rules and NYISO's files to the `MarketDay` that the market clears."""

from marcy.assembly.demo import DEMO_DAY
from marcy.assembly.market_day import assemble
from marcy.assembly.wants import Want, wanted_inputs

__all__ = ["DEMO_DAY", "Want", "assemble", "wanted_inputs"]
