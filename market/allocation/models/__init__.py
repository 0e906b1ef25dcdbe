from market.allocation.models.dispatches import Dispatch, Subject
from market.allocation.models.months import Allocation, Calculation, CalculationKind, GosMonth, Seat
from market.allocation.models.profiles import ProfileMonth

__all__ = ["Allocation", "Calculation", "CalculationKind", "Dispatch", "GosMonth", "ProfileMonth", "Seat", "Subject"]
