"""What a day, or a user's own table of intervals, pays each supplier."""

from marcy.settlements.cleared_day import settle_day, settle_markets
from marcy.settlements.files import settlement_report, write_day_settlement
from marcy.settlements.own_table import settle_file
from marcy.settlements.statement import Settlement

__all__ = [
    "Settlement",
    "settle_day",
    "settle_file",
    "settle_markets",
    "settlement_report",
    "write_day_settlement",
]
