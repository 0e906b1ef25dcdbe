from typing import Any

from market.allocation.hourly import api as hourly
from market.allocation.monthly_api.messages import AllocationViewSet, ProfileViewSet
from market.allocation.monthly_api.months import MonthViewSet

ROUTES: dict[str, Any] = {
    **hourly.ROUTES,
    "market/allocation-months": MonthViewSet,
    "market/allocation": AllocationViewSet,
    "market/load-profiles": ProfileViewSet,
}
