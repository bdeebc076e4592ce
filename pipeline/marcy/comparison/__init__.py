"""What-ifs: the differences between two runs."""

from marcy.comparison.differences import Comparison, compare
from marcy.comparison.presentation import comparison_report

__all__ = ["Comparison", "compare", "comparison_report"]
