"""What `benchmarks.pages` asks for, and with which target. It follows the navigation and the API's router."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import unescape

from django.urls import resolve

from citygate.api import ROUTES
from citygate.portal.navigation.menu import PLACES
from citygate.portal.navigation.tree import Audience
from citygate.portal.station.header import TABS
from common.dates import add_years, today
from core.scope import Role, Viewer
from core.ui.cells import url
from market.switches import shows_path, switched_on

# Targets as multiples of the floor. What calculates the whole register has its target in seconds instead.
API_LIST, LIST, PAGE, WHOLE_REGISTER = 5, 8, 12, None
STATION = "50101"

_TARGETS = {
    **dict.fromkeys(("dashboard", "reconciliation"), PAGE),
    **dict.fromkeys(("forecast", "forecast-work", "levelling", "management-report", "planning-run"), WHOLE_REGISTER),
}
_WHOLE_REGISTER_ROUTES = ("forecast", "forecast-work")
_NOT_OURS = ("admin:index", "api:docs")
_TABLE = re.compile(r"<tbody>(.*?)</tr>", re.DOTALL)
_LINK = re.compile(r'href="(/[^"?#]*)"')


@dataclass(frozen=True)
class Address:
    """A URL, with its target and the lowest role that may open it."""

    url: str
    target: int | None
    role: str = Role.ENGINEER


def pages(is_tso: bool) -> Iterator[Address]:
    """Yield every page that has a tab, every tab of a station, and what people open without a tab."""
    audience = Audience.of(
        Viewer(None, None, None if is_tso else 0, Role.ADMIN if is_tso else Role.SPOC), switched_on()
    )
    for page in (place.page for place in PLACES):
        if page.has_tab_for(audience) and page.name not in _NOT_OURS:
            role = max(page.needs, Role.ENGINEER, key=Role.values.index)
            yield Address(page.address, _TARGETS.get(page.name, LIST), role)
    for link in (link for tab in TABS for link in (tab, *tab.below)):
        yield Address(link.address(STATION), LIST if link.narrows else PAGE)
    yield Address(f"{url('search')}?q={STATION[:3]}", PAGE)
    for narrowed in ("/history/?result=missed", "/audit/?type=stations.station&record_id=1", "/map/stations/"):
        yield Address(narrowed, LIST)
    yield Address(f"{url('due')}?as_of={add_years(today(), 1)}", WHOLE_REGISTER)


def api_lists() -> Iterator[Address]:
    on = switched_on()
    for prefix, viewset in ROUTES.items():
        if hasattr(viewset, "list") and shows_path(prefix, on):
            yield Address(f"/api/v1/{prefix}/", WHOLE_REGISTER if prefix in _WHOLE_REGISTER_ROUTES else API_LIST)


def records_in(page: str) -> Iterator[tuple[str, Address]]:
    """Yield the records' own pages that the first row of a list links to, each with the name of its route."""
    for link in _LINK.findall(match[1]) if (match := _TABLE.search(page)) else ():
        found = resolve(address := unescape(link))
        if found.route.endswith(">/") and found.view_name != "station":
            yield found.view_name, Address(address, _TARGETS.get(found.view_name, PAGE))
