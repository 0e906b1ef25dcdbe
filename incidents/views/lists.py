"""The list of incidents."""

from dataclasses import replace
from html import escape

from django.http import HttpRequest, HttpResponse

from common.messages import Wording, say
from incidents import cells, columns
from incidents.filters import FILTERS, SEARCH
from incidents.queries import INCIDENT_ROWS, places
from parties.scope import current_viewer
from ui.cells import Shown, url
from ui.listing import Listing
from ui.rows import Row


def _as_text(rows: list[Row]) -> None:
    assert INCIDENT_ROWS.finish
    INCIDENT_ROWS.finish(rows)
    for row in rows:
        row |= {"places": places(row), "dsos": ", ".join(row["dsos"]), "awaiting": ", ".join(row["awaiting"])}


def _few_places(row: Row, words: Wording) -> str:
    return escape(places(row, 2))


_IN_EXPORT = (cells.CATEGORY, cells.REPORTED_BY, cells.BEGAN, cells.DETECTED, cells.ACKNOWLEDGED, cells.RESOLVED)
_LIST = Listing(
    "incidents",
    say("Incidents"),
    INCIDENT_ROWS.but(finish=_as_text),
    (
        *(cells.NUMBER, cells.REPORTED, cells.SUMMARY),
        Shown("places", say("Stations"), sort="", html=_few_places),
        Shown("dsos", say("DSO"), sort=""),
        *(cells.SEVERITY, cells.STATUS),
        Shown("awaiting", say("Not acknowledged by"), sort=""),
        *(replace(each, on_page=False) for each in (*_IN_EXPORT, cells.CLOSED, Shown.of(columns.DESCRIPTION))),
    ),
    empty=say("No incident has been reported."),
    filters=FILTERS,
    search=SEARCH,
)


def incident_list(request: HttpRequest) -> HttpResponse:
    buttons = [(say("Report an incident"), url("incident-report"))] if current_viewer().can_write else []
    return _LIST.respond(request, buttons=buttons)
