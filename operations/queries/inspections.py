"""Owners' inspections as rows, also in the shape of obligations so that the due list can show both."""

from datetime import date, timedelta
from functools import lru_cache
from typing import Any

from django.conf import settings
from django.db.models import Case, IntegerField, OuterRef, Q, Subquery, Value, When

from common.dates import add_months, today
from common.messages import say
from common.status import OBLIGATION_STATUSES, Status
from core.parties.columns import SIDE
from core.parties.queries import BY_DSO
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter
from operations import columns
from operations.models import Inspection, InspectionDate
from operations.queries.stations import in_use_on
from stations.api import BY_STATION
from stations.queries import AT_STATION

INSPECTION, STOPPED = "inspection", "stopped"
STATUSES = OBLIGATION_STATUSES | {STOPPED: say("No longer needed")}


def next_due(title: str, months: int, first_due: date, last_done: date | None) -> dict[str, Any]:
    if last_done is None:
        return {"due": first_due, "reason": say("{title}: not done yet.", title=title)}
    reason = say(
        "{title}: last done on {date}. Interval in months: {months}.", title=title, date=last_done, months=months
    )
    return {"due": add_months(last_done, months), "reason": reason}


def needed_on(day: date) -> Q:
    return (Q(stopped_on=None) | Q(stopped_on__gt=day)) & in_use_on(day, "station__")


def horizon(day: date) -> date:
    """Return the last due date that counts as due soon on this day, which is when its first reminder goes out."""
    return day + timedelta(max(settings.REMINDER_DAYS["other"]))


def status_on(day: date, due: date) -> str:
    return Status.OVERDUE if due < day else Status.DUE_SOON if due <= horizon(day) else Status.OK


def status_of(day: date, *exceptions: When, due: str = "due") -> Case:
    """Return `status_on` as a database expression, to filter by."""
    stages = (
        When(Q((f"{due}__lt", day)), then=Value(Status.OVERDUE.value)),
        When(Q((f"{due}__lte", horizon(day))), then=Value(Status.DUE_SOON.value)),
    )
    return Case(*exceptions, *stages, default=Value(Status.OK.value))


INSPECTION_ROWS = RowSource(
    Inspection,
    AT_STATION | same("id", "owner", "last_done", "due", "status", *(column.name for column in columns.INSPECTION)),
    order=("due", "station__code", "id"),
    annotations=lambda: {"status": status_of(today(), When(~needed_on(today()), then=Value(STOPPED)))},
    reusable=True,
)
INSPECTION_FILTERS = (
    Filter("status", say("Status"), choices=STATUSES),
    Filter.on(columns.CATEGORY),
    Filter("owner", say("Owner"), choices=SIDE.labels),
    BY_DSO,
    BY_STATION,
)
INSPECTION_SEARCH = ("station__search_text", "title")
DONE_ROWS = RowSource(
    InspectionDate,
    same("id", "inspection", "date", "reference") | {"station": "inspection__station__code"},
    order=("-date", "-id"),
)

_NO_METER = {"meter_id": Value(None, IntegerField()), "serial": Value(""), "line": Value("")}


@lru_cache(maxsize=8)
def due_inspections(day: date) -> RowSource:
    """Return a source of inspections with the names of `DUE_ROWS`. A search looks in `subject`.

    It reads the stored due dates, so it is right for today only.
    """
    return RowSource(
        Inspection,
        AT_STATION
        | _NO_METER
        | same("id", "kind", "due", "status", "reason")
        | {"station_id": "station", "subject": "title"},
        order=("due", "station__code", "id"),
        where=lambda: needed_on(day),
        annotations=lambda: {"kind": Value(INSPECTION), "status": status_of(day)},
        reusable=True,
    )


def inspections_on(day: date) -> list[Row]:
    """Return the rows of `due_inspections` for any day, ignoring what was done after it."""
    done = InspectionDate._base_manager.filter(inspection=OuterRef("pk"), date__lte=day).order_by("-date")
    terms = same("months", "first_due", "station__search_text", "station__region")
    source = due_inspections(day).plus(**terms, last=Subquery(done.values("date")[:1]))
    rows = [row | next_due(row["subject"], row["months"], row["first_due"], row["last"]) for row in source.rows()]
    return [row | {"status": status_on(day, row["due"])} for row in rows]


_BRIEF = RowSource(Inspection, same("id", "due", "reason", "stopped_on"))


def inspections_at(station: int, day: date) -> list[Row]:
    """Return the inspections of one station that is in use, with a cheaper query than `due_inspections`."""
    like_an_obligation = {"kind": INSPECTION, "serial": "", "meter_id": None, "date": None, "may_plan": False}
    rows = (row for row in _BRIEF.rows(station=station) if (row["stopped_on"] or date.max) > day)
    return [row | like_an_obligation | {"status": status_on(day, row["due"])} for row in rows]
