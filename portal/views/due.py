"""What is due, and what stands in the way of knowing."""

from datetime import date

from django.http import HttpRequest, HttpResponse

from common.dates import today
from common.faults import Fault, Refused
from common.messages import Message, say
from compliance import labels, queries
from compliance.filters import BY_DSO, DUE_FILTERS, DUE_SEARCH, as_of_in
from compliance.standing import obligations_on
from portal.columns import DSO, DUE, DUE_STATUS, FINDING, NAME, REASON, SERIAL, STATION, SUPPLY, WORK, for_viewer
from ui.cells import Shown
from ui.listing import Listing
from ui.rows import Source
from ui.selection import Filter


def due_list(request: HttpRequest) -> HttpResponse:
    faults: list[Fault] = []
    day: date = today()
    try:
        day = as_of_in(request.GET)
    except Refused as refusal:
        faults = refusal.faults
    is_today = day == today()
    return Listing(
        "due",
        say("Due list") if is_today else say("Due list on {date}", date=day),
        queries.DUE_ROWS,
        for_viewer(DUE, DUE_STATUS, STATION, NAME, DSO, WORK, SERIAL, REASON),
        empty=say("Nothing is due: no station in scope has a meter with a known due date."),
        filters=DUE_FILTERS,
        search=DUE_SEARCH,
        template="portal/due.html",
    ).respond(
        request,
        rows=None if is_today else sorted(obligations_on(day), key=lambda row: row["due"]),
        faults=faults,
        as_of="" if is_today else day.isoformat(),
        in_future=day > today(),
    )


def missing_facts(request: HttpRequest) -> HttpResponse:
    return _findings(
        "missing-facts",
        say("Missing facts"),
        queries.MISSING_FACT_ROWS,
        labels.MISSING_FACTS,
        say("Nothing is missing."),
    ).respond(request, intro=say("Those that keep a due date from being known come first."))


def warnings(request: HttpRequest) -> HttpResponse:
    return _findings(
        "warnings", say("Warnings"), queries.WARNING_ROWS, labels.WARNINGS, say("There are no warnings.")
    ).respond(request, intro=say("What an exempt station would have to do in scope, and controls that start no term."))


def _findings(name: str, title: Message, source: Source, codes: dict[str, Message], empty: Message) -> Listing:
    supply = [SUPPLY] if codes is labels.MISSING_FACTS else []
    return Listing(
        name,
        title,
        source,
        for_viewer(STATION, NAME, DSO, Shown("code", say("About"), codes, sort="urgency"), FINDING, *supply),
        empty=empty,
        filters=(Filter("code", say("About"), choices=codes), BY_DSO),
        search=DUE_SEARCH,
    )
