from typing import Any

from market.allocation.hourly import api as hourly
from market.allocation.monthly_api.months import MonthViewSet
from market.allocation.monthly_api.profiles import ProfileViewSet, SendingViewSet

ROUTES: dict[str, Any] = {
    **hourly.ROUTES,
    "market/allocation-months": MonthViewSet,
    "market/allocation": SendingViewSet,
    "market/load-profiles": ProfileViewSet,
}
