"""The Real-Time Market. Inside this package, time is minutes since midnight."""

from marcy.market.real_time.procedure import clear_real_time

__all__ = ["clear_real_time"]
