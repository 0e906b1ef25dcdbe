"""Reads the master data. A month is given as its first day, and a day is a gas day."""

from market.masterdata.queries.energy import hourly_energy
from market.masterdata.queries.months import PointPeriod, PortfolioPeriod, points_in, portfolios_in
from market.masterdata.queries.parties import Lapses, active_dsos, activity

__all__ = [
    "Lapses",
    "PointPeriod",
    "PortfolioPeriod",
    "active_dsos",
    "activity",
    "hourly_energy",
    "points_in",
    "portfolios_in",
]
