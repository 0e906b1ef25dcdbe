"""What is due, and what stands in the way of knowing."""

from dataclasses import replace
from datetime import date
from typing import Any

from django.http import HttpRequest, HttpResponse

from common.dates import today
from common.faults import Fault, Refused
from common.messages import Message, say
from compliance import labels, queries
from compliance.cells import DSO, DUE, DUE_STATUS, FINDING, NAME, REASON, SERIAL, STATION, WORK, for_viewer, supply
from compliance.filters import BY_DSO, DUE_FILTERS, DUE_SEARCH, as_of_in
from compliance.standing import obligations_on
from planning.cells import plan_columns
from planning.queries import with_plans
from ui.cells import Shown
from ui.listing import Listing
from ui.selection import Filter

_DUE_AND_PLANNED = with_plans(queries.DUE_ROWS)
_WORK = replace(WORK, style="")  # it may wrap, to leave room for the plan


def due_list(request: HttpRequest) -> HttpResponse:
    faults: list[Fault] = []
    day: date = today()
    try:
        day = as_of_in(request.GET)
    except Refused as refusal:
        faults = refusal.faults
    is_today = day == today()
    plans = plan_columns(request) if is_today else []
    return Listing(
        "due",
        say("Due list") if is_today else say("Due list on {date}", date=day),
        _DUE_AND_PLANNED,
        for_viewer(DUE, DUE_STATUS, STATION, NAME, DSO, _WORK, SERIAL, REASON, *plans),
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
    return Listing(
        "missing-facts",
        say("Missing facts"),
        queries.MISSING_FACT_ROWS,
        empty=say("Nothing is missing."),
        **_about(labels.MISSING_FACTS, supply(back=request.get_full_path())),
    ).respond(request, intro=say("Those that keep a due date from being known come first."))


def warnings(request: HttpRequest) -> HttpResponse:
    return Listing(
        "warnings",
        say("Warnings"),
        queries.WARNING_ROWS,
        empty=say("There are no warnings."),
        **_about(labels.WARNINGS, supply()),
    ).respond(
        request,
        intro=say("Meters that drift apart, what an exempt station would have to do, and controls that start no term."),
    )


def _about(codes: dict[str, Message], *actions: Shown) -> dict[str, Any]:
    return {
        "columns": for_viewer(
            STATION, NAME, DSO, Shown("code", say("About"), codes, sort="urgency"), FINDING, *actions
        ),
        "filters": (Filter("code", say("About"), choices=codes), BY_DSO),
        "search": DUE_SEARCH,
    }
