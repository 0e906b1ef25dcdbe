from typing import Any

from market.allocation.api.messages import AllocationViewSet, ProfileViewSet
from market.allocation.api.months import MonthViewSet
from market.allocation.hourly import api as hourly
from market.allocation.scheduled.api import ScheduledMessageViewSet

ROUTES: dict[str, Any] = {
    **hourly.ROUTES,
    "market/allocation-months": MonthViewSet,
    "market/allocation": AllocationViewSet,
    "market/load-profiles": ProfileViewSet,
    "market/scheduled-messages": ScheduledMessageViewSet,
}
