"""The list of incidents, and their response times."""

from dataclasses import replace
from html import escape

from django.http import HttpRequest, HttpResponse

from common.messages import Message, Translator, say
from core.scope import current_viewer
from core.ui.cells import ListColumn, url
from core.ui.listing import Listing
from core.ui.rows import Row
from incidents import cells, columns
from incidents.filters import FILTERS, SEARCH
from incidents.queries.incidents import BRIEF_ROWS, INCIDENT_ROWS, station_names
from incidents.queries.response_times import SPANS, TIME_FILTERS, response_times


def _as_text(rows: list[Row]) -> None:
    assert INCIDENT_ROWS.finish
    INCIDENT_ROWS.finish(rows)
    for row in rows:
        row |= {"places": station_names(row), "dsos": ", ".join(row["dsos"]), "awaiting": ", ".join(row["awaiting"])}


def _few_places(row: Row, words: Translator) -> str:
    return escape(station_names(row, 2))


_IN_EXPORT = (cells.CATEGORY, cells.REPORTED_BY, cells.BEGAN, cells.DETECTED, cells.ACKNOWLEDGED, cells.RESOLVED)
_LIST = Listing(
    "incidents",
    say("Incidents"),
    INCIDENT_ROWS.but(finish=_as_text),
    (
        *(cells.NUMBER, cells.REPORTED, cells.SUMMARY),
        ListColumn("places", say("Stations"), sort="", html=_few_places),
        ListColumn("dsos", say("DSO"), on_page=False, sort=""),
        *(cells.SEVERITY, cells.STATUS),
        ListColumn("awaiting", say("Awaiting"), sort=""),
        *(replace(each, on_page=False) for each in (*_IN_EXPORT, cells.CLOSED, ListColumn.of(columns.DESCRIPTION))),
    ),
    empty=say("No incident has been reported."),
    filters=FILTERS,
    search=SEARCH,
)


def incident_list(request: HttpRequest) -> HttpResponse:
    buttons = [(say("Report an incident"), url("incident-report"))] if current_viewer().can_write else []
    return _LIST.respond(request, buttons=buttons)


def _duration(name: str, label: Message) -> tuple[ListColumn, ListColumn]:
    """Return two columns for a duration: one in words for the page, and one in seconds for an export."""

    def html(row: Row, words: Translator) -> str:
        return "" if row[name] is None else escape(words(cells.duration(row[name])))

    on_page = ListColumn(name, label, style="number", html=html, exported=False)
    return on_page, ListColumn(name, say("{label} ({unit})", label=label, unit="s"), on_page=False)


_TIMES = Listing(
    "incident-times",
    say("Response times"),
    BRIEF_ROWS,
    (
        ListColumn("period", say("Period"), style="code"),
        ListColumn("incidents", say("Incidents"), style="number"),
        ListColumn("acknowledge_count", say("Acknowledged"), style="number"),
        *_duration("acknowledge_median", say("Median time to acknowledge")),
        *_duration("acknowledge_longest", say("Longest time to acknowledge")),
        ListColumn("resolve_count", say("Resolved"), style="number"),
        *_duration("resolve_median", say("Median time to resolve")),
        *_duration("resolve_longest", say("Longest time to resolve")),
    ),
    empty=say("No incident has been reported."),
    filters=TIME_FILTERS,
    template="incidents/times.html",
)


def times_page(request: HttpRequest) -> HttpResponse:
    return _TIMES.respond(request, rows=response_times(request.GET), spans=SPANS)
