"""Deriving measured years, series runs and flags from the hourly values.

Each station's gas month is read on its own and summarised in a `ReviewedMonth`. Years, runs and flags are joined
from those, so they depend on what is stored and not on how it came in.
"""

from metering.review.marks import after_change, mark
from metering.review.work import catch_up, differences

__all__ = ["after_change", "catch_up", "differences", "mark"]
