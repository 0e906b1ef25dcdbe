"""The due list, and the lists of missing facts and warnings."""

from dataclasses import replace
from datetime import date
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse

from citygate.portal.glossary.links import explained_work
from common.dates import iso_date, today
from common.faults import BadValue, Fault, Refused
from common.messages import Message, Translator, say
from common.status import OBLIGATION_STATUSES
from common.text import tidy
from compliance import labels, queries
from compliance.assessments import obligations_on
from compliance.cells import DUE_STATUS, FINDING, SHORT_REASON, fill_in_column
from compliance.filters import DUE_FILTERS, DUE_SEARCH, as_of_in
from compliance.instruments.queries import due_tests, tests_due_on
from compliance.models import Instrument
from compliance.planning.cells import DUE_KINDS, WORK_OR_INSPECTION, plan_columns, subject_column
from compliance.planning.columns import AHEAD
from compliance.planning.due import EXPECTED, SELECTED_BY, add_plans_to_due, knowing_planned, later_checks, work_key
from compliance.planning.filters import PLANNED
from compliance.planning.queries import with_plans
from compliance.planning.views.shortcuts import work_label
from core.parties.cells import DSO, for_viewer
from core.parties.queries import BY_DSO
from core.scope import current_viewer
from core.ui.cells import DUE, ListColumn, url
from core.ui.listing import Listing
from core.ui.rows import Row, RowSource
from core.ui.selection import Filter
from core.ui.ticks import Ticks
from operations.queries.inspections import INSPECTION, due_inspections, inspections_on
from stations.cells import NAME, STATION

_SHOWN = ("station", "name", "dso", "dso_name", "meter_id", "serial", "kind", "due", "status", "reason")
_PLANNED = with_plans(queries.DUE_ROWS.only(*_SHOWN).plus(id="id"))
_FILTERS = [replace(each, choices=DUE_KINDS) if each.name == "kind" else each for each in DUE_FILTERS]
_STATUSES = {**OBLIGATION_STATUSES, EXPECTED: say("Expected")}
_LATER_FILTERS = [replace(each, choices=_STATUSES) if each.name == "status" else each for each in _FILTERS]
# The other filters are folded away until one is used.
_IN_VIEW = ("status", "kind", BY_DSO.name)
_AHEAD = ListColumn.of(AHEAD, sort="", on_page=False)


def _work(row: Row, words: Translator) -> str:
    if row["kind"] == INSPECTION:
        return WORK_OR_INSPECTION.content(row, words)
    return explained_work(row["kind"], WORK_OR_INSPECTION.text(row, words))


EXPLAINED_WORK = replace(WORK_OR_INSPECTION, html=_work)
_OBLIGATIONS = _PLANNED.plus(subject="serial").but(finish=add_plans_to_due, order=(*_PLANNED.order, "kind"))


def _due_on(day: date) -> list[Row]:
    obligations = [row | {"subject": row["serial"]} for row in obligations_on(day)]
    return sorted(
        [*obligations, *inspections_on(day), *tests_due_on(day)], key=lambda row: (row["due"], row["station"])
    )


def _with_later_checks(sources: list[RowSource], until: date) -> list[Row]:
    rows = [row | {"ahead": 0} for each in sources for row in each.but(finish=None).plus(**SELECTED_BY).rows()]
    add_plans_to_due(rows)
    rows += later_checks(until)
    for row in rows:
        row["planned"] = None if row["kind"] == INSPECTION else row["date"] is not None
    return sorted(rows, key=lambda row: (row["due"], row["station"]))


def _unplanned_key(row: Row) -> str | None:
    return work_key(row) if row["may_plan"] and not row["date"] else None


def due_list(request: HttpRequest) -> HttpResponse:
    faults: list[Fault] = []
    day, until = today(), None
    try:
        day = as_of_in(request.GET)
        until = iso_date(text) if day == today() and (text := tidy(request.GET.get("later_until", ""))) else None
    except Refused as refusal:
        faults = refusal.faults
    except BadValue as error:
        faults = [Fault(error.message)]
    is_today, has_instruments = day == today(), Instrument.objects.exists()
    sources = [_OBLIGATIONS, due_inspections(today()), *([due_tests(today())] if has_instruments else [])]
    rows = _with_later_checks(sources, until) if until else None if is_today else _due_on(day)
    if request.GET.get(PLANNED.name):
        sources = list(map(knowing_planned, sources))
    status, plans = replace(DUE_STATUS, labels=_STATUSES), plan_columns(request) if is_today else []
    about = (DUE, status, STATION, NAME, DSO, EXPLAINED_WORK, subject_column(has_instruments), SHORT_REASON)
    filters = [*(_LATER_FILTERS if until else _FILTERS), *([PLANNED] if is_today else [])]
    ticks = Ticks([(say("Plan the ticked work"), url("plan-many"))], work_label, _unplanned_key)
    return Listing(
        "due",
        say("Due list") if is_today else say("Due list on {date}", date=day),
        sources[0],
        for_viewer(*about, *plans, *([_AHEAD] if until else [])),
        empty=say("Nothing is due: no station in scope has a meter with a known due date."),
        filters=[each for each in filters if each.name in _IN_VIEW],
        more_filters=[each for each in filters if each.name not in _IN_VIEW],
        search=("station__search_text", "subject"),
        template="citygate/portal/due.html",
        also=sources[1:],
        ticks=ticks if is_today else None,
    ).respond(
        request,
        rows=rows,
        faults=faults,
        as_of="" if is_today else day.isoformat(),
        in_future=day > today(),
        later_until=until,
    )


def missing_facts(request: HttpRequest) -> HttpResponse:
    kept = urlencode({name: value for name, value in request.GET.items() if value and name != "page"})
    many = (say("Fill in many at once"), f"{url('missing-fill')}?{kept}".rstrip("?"))
    return Listing(
        "missing-facts",
        say("Missing facts"),
        queries.MISSING_FACT_ROWS,
        empty=say("Nothing is missing."),
        **_about(labels.MISSING_FACTS, fill_in_column(back=request.get_full_path())),
    ).respond(
        request,
        buttons=[many] if current_viewer().can_write else [],
        intro=say("Those that keep a due date from being known come first."),
    )


def warnings(request: HttpRequest) -> HttpResponse:
    return Listing(
        "warnings",
        say("Warnings"),
        queries.WARNING_ROWS,
        empty=say("There are no warnings."),
        **_about(labels.WARNINGS, fill_in_column()),
    ).respond(
        request,
        intro=say(
            "Meters that drift apart, exempt stations that are heading into scope or would have work to do, records "
            "that do not count, and stations that are compliant only by a disputed record."
        ),
    )


def _about(codes: dict[str, Message], *actions: ListColumn) -> dict[str, Any]:
    return {
        "columns": for_viewer(
            STATION, NAME, DSO, ListColumn("code", say("About"), codes, sort="urgency"), FINDING, *actions
        ),
        "filters": (Filter("code", say("About"), choices=codes), BY_DSO),
        "search": DUE_SEARCH,
    }
