"""A day's steps, from fetching NYISO's files to posting. Dagster's assets call these one by one.

`post_day` takes them all in order, for a notebook or a script.
"""

from marcy.run.day_run import DayRun, post_day
from marcy.run.options import Options
from marcy.run.setup import Setup, load_setup

__all__ = ["DayRun", "Options", "Setup", "load_setup", "post_day"]
