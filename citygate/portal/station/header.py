"""What every tab of a station shows on top: its name and status, the tabs, and the pages under the open tab."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from common.messages import Message, say
from common.text import tidy
from compliance.cells import STATION_STATUS
from core.ui.cells import url
from core.ui.i18n import get_translator
from core.ui.rows import Row, RowSource, same
from stations.models import Station

HEADER_ROWS = RowSource(
    Station,
    same("id", "name", "address")
    | {"station": "code", "dso": "current_dso__name", "status": "standing__status", "in_doubt": "standing__in_doubt"},
)


@dataclass(frozen=True)
class Link:
    """A page of the station, by its URL name. With `narrows`, it is a list of all stations narrowed to this one."""

    name: str
    label: Message
    narrows: bool = False
    below: Sequence["Link"] = ()

    def address(self, code: str) -> str:
        return f"{url(self.name)}?{urlencode({'station': code})}" if self.narrows else url(self.name, code)


TABS = (
    Link("station", say("Overview")),
    Link("station-due", say("To do")),
    Link("station-work", say("Work"), below=[Link("drift", say("Drift"))]),
    Link(
        "station-metering",
        say("Metering data"),
        below=[
            Link("station-data", say("Hourly data")),
            Link("corrections", say("Energy corrections"), narrows=True),
            Link("index-readings", say("Index readings"), narrows=True),
            Link("uncertainty", say("Uncertainty")),
        ],
    ),
    Link("station-operations", say("Operations")),
    Link(
        "station-documents",
        say("Documents"),
        below=[Link("station-dossier", say("Dossier")), Link("station-labels", say("QR labels"))],
    ),
    Link("station-costs", say("Costs")),
    Link(
        "station-details",
        say("Details"),
        below=[Link("gas", say("Gas quality")), Link("recompression", say("Recompression"))],
    ),
)
_TAB_OF = {page.name: tab for tab in TABS for page in (tab, *tab.below)}


def station_or_404(source: RowSource, code: str) -> Row:
    if code != tidy(code) or not (rows := source.rows(code=code)):
        raise Http404
    return rows[0]


def header(station: Row, page: str) -> dict[str, Any]:
    """Return the context of `header.html` for the page with this URL name."""
    words, tab = get_translator(), _TAB_OF[page]
    current = {tab.name: "true", page: "page"}

    def links(pages: Sequence[Link]) -> SafeString:
        parts = (
            (each.address(station["station"]), current.get(each.name, "false"), words(each.label)) for each in pages
        )
        return format_html_join("", '<a href="{}" aria-current="{}">{}</a>', parts)

    status = SafeString(STATION_STATUS.content(station, words))
    return {"station": station, "status": status, "tab": tab, "tabs": links(TABS), "below": links(tab.below)}


def render_tab(request: HttpRequest, station: Row, template: str, **context: Any) -> HttpResponse:
    assert request.resolver_match
    context |= header(station, request.resolver_match.view_name) | {"code": station["station"]}
    return render(request, f"citygate/portal/station/{template}.html", context)
