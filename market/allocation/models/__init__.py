from market.allocation.models.dispatches import Dispatch, Subject
from market.allocation.models.months import Allocation, Calculation, GosMonth, Kind, Seat
from market.allocation.models.profiles import ProfileMonth

__all__ = ["Allocation", "Calculation", "Dispatch", "GosMonth", "Kind", "ProfileMonth", "Seat", "Subject"]
