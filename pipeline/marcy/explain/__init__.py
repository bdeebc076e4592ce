"""Why a posted zonal price was what it was."""

from marcy.explain.explanation import Explanation, explain
from marcy.explain.stamps import intervals_stamped

__all__ = ["Explanation", "explain", "intervals_stamped"]
