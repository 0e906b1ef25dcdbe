"""The menu and the tabs of a page, and the pages that a search can offer."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from urllib.parse import urlencode

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from citygate.portal.navigation.areas import APART, DAILY
from citygate.portal.navigation.tree import Audience, Group, Page
from common.messages import Translator, say

_NOTHING = SafeString("")
# Longer values are no filter that a tab would keep, and would only fill the cache.
_LONGEST_KEPT = 200


@dataclass(frozen=True)
class Place:
    """A page with the groups that it stands in, from its area inward."""

    page: Page
    trail: tuple[Group, ...]


@dataclass(frozen=True)
class Navigation:
    daily: SafeString
    apart: SafeString
    tabs: SafeString


PLACES = [Place(page, trail) for area in (*DAILY, *APART) for page, trail in area.pages()]


def places_open_to(audience: Audience) -> Iterator[Place]:
    return (place for place in PLACES if place.page.is_open_to(audience))


@cache
def place_of(route: str) -> Place | None:
    """Find the page that a URL pattern belongs to: the one with the longest address that it starts with."""
    path = f"/{route}"
    starts = ((start, place) for place in PLACES for start in (place.page.address, *place.page.also))
    found = [(start, place) for start, place in starts if path == start or (start != "/" and path.startswith(start))]
    return max(found, key=lambda each: len(each[0]))[1] if found else None


def navigation(words: Translator, audience: Audience, route: str | None, query: Mapping[str, str]) -> Navigation:
    place = None if route is None else place_of(route)
    names = place.page.keeps if place else ()
    kept = tuple((name, value) for name in names if 0 < len(value := query.get(name, "")) <= _LONGEST_KEPT)
    return _render(words, audience, route, kept)


@lru_cache(maxsize=1024)
def _render(words: Translator, audience: Audience, route: str | None, kept: tuple[tuple[str, str], ...]) -> Navigation:
    place = None if route is None else place_of(route)
    area = place.trail[0] if place else None

    def entries(areas: Sequence[Group]) -> SafeString:
        offered = ((each, each.as_tabs_for(audience)) for each in areas)
        return format_html_join(
            "",
            '<li><a href="{}" aria-current="{}">{}{}</a></li>',
            (
                (own.address, "true" if each is area else "false", _icon(own.icon), words(own.label))
                for each, own in offered
                if own.items
            ),
        )

    if place is None or not place.page.is_open_to(audience):
        tabs = _NOTHING
    elif f"/{route}" == place.page.address and place.page.tab_from is not None:
        tabs = _tabs(words, place.trail[0].as_tabs_for(audience, place.page), place, dict(kept))
    else:
        tabs = _way_back(words, audience, place, is_itself=f"/{route}" == place.page.address)
    return Navigation(entries(DAILY), entries(APART), tabs)


def _icon(name: str) -> SafeString:
    return format_html('<span class="icon {}"></span>', f"of-{name}") if name else _NOTHING


def _tabs(words: Translator, area: Group, place: Place, kept: Mapping[str, str]) -> SafeString:
    """Render the area's tabs, and under them those of the tab that is open."""

    def is_open(item: Page | Group) -> bool:
        return item is place.page or (isinstance(item, Group) and any(map(is_open, item.items)))

    def address(item: Page | Group) -> str:
        query = {name: kept[name] for name in item.keeps if name in kept} if isinstance(item, Page) else {}
        return f"{item.address}?{urlencode(query)}" if query else item.address

    def row(group: Group, style: str) -> SafeString:
        if len(group.items) < 2:
            return _NOTHING
        current = {True: "page" if group.items.count(place.page) else "true", False: "false"}
        links = ((address(item), current[is_open(item)], words(item.label)) for item in group.items)
        inner = format_html_join("", '<a href="{}" aria-current="{}">{}</a>', links)
        return format_html('<nav class="{}" aria-label="{}">{}</nav>', style, words(group.label), inner)

    below = (row(item, "subtabs") for item in area.items if isinstance(item, Group) and is_open(item))
    return row(area, "tabs") + next(below, _NOTHING)


def _way_back(words: Translator, audience: Audience, place: Place, *, is_itself: bool) -> SafeString:
    """Render the links from a record or a form up to its list and its area, without repeating an address."""
    groups = (group.as_tabs_for(audience) for group in place.trail)
    steps: list[Group | Page] = [*(group for group in groups if group.items), *([] if is_itself else [place.page])]
    labels = {step.address: words(step.label) for step in steps}
    links = format_html_join("", '<a href="{}">{}</a>', labels.items())
    return format_html('<nav class="way-back" aria-label="{}">{}</nav>', words(say("Way back")), links)
