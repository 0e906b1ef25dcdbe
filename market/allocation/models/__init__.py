from market.allocation.models.months import Allocation, Calculation, GosMonth, Kind, Seat
from market.allocation.models.profiles import ProfileMonth

__all__ = ["Allocation", "Calculation", "GosMonth", "Kind", "ProfileMonth", "Seat"]
