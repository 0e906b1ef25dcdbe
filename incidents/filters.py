"""How incidents are selected, on pages and in the API alike."""

from datetime import date, datetime, time, timedelta
from typing import Any

from common.dates import BELGIUM, iso_date
from common.messages import say
from incidents.columns import CATEGORY, SEVERITY
from incidents.models import Affected, Status
from parties.queries import dso_filter_choices
from ui.selection import Filter

STATUSES: dict[str, Any] = dict(Status.choices)


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time(), BELGIUM)


def _touching(**lookup: str) -> Any:
    """A subquery in the viewer's scope. A join would also match another DSO's stations."""
    return Affected.objects.filter(**lookup).values("incident")


BY_DSO = Filter("dso", say("DSO"), "id", "in", dso_filter_choices, convert=lambda code: _touching(dso__code=code))
FILTERS = (
    Filter("status", say("Status"), choices=STATUSES),
    Filter.on(CATEGORY),
    Filter.on(SEVERITY),
    BY_DSO,
    Filter("station", say("Station"), "id", "in", convert=lambda code: _touching(station__code__iexact=code)),
    Filter("from", say("From"), "reported_at", "gte", parse=iso_date, convert=_midnight),
    Filter("to", say("Until"), "reported_at", "lt", parse=iso_date, convert=lambda day: _midnight(day + timedelta(1))),
)
SEARCH = ("search_text",)
