from typing import Any

from market.allocation.hourly import api as hourly
from market.allocation.monthly_api.messages import MessageViewSet, ProfileViewSet
from market.allocation.monthly_api.months import MonthViewSet

ROUTES: dict[str, Any] = {
    **hourly.ROUTES,
    "market/allocation-months": MonthViewSet,
    "market/allocation": MessageViewSet,
    "market/load-profiles": ProfileViewSet,
}
