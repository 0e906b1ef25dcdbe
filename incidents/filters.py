"""How incidents are selected, on pages and in the API alike."""

from typing import Any

from common.messages import say
from core.parties.queries import dso_filter_choices
from core.ui.selection import Filter
from incidents.columns import CATEGORY, SEVERITY
from incidents.models import Affected, Status
from stations.columns import STATION

STATUSES: dict[str, Any] = dict(Status.choices)


def _touching(**lookup: str) -> Any:
    """Return a scoped subquery of the incidents that affect such a station.

    A join would also match another DSO's stations.
    """
    return Affected.objects.filter(**lookup).values("incident")


BY_DSO = Filter("dso", say("DSO"), "id", "in", dso_filter_choices, convert=lambda code: _touching(dso__code=code))
FILTERS = (
    Filter("status", say("Status"), choices=STATUSES),
    Filter.on(CATEGORY),
    Filter.on(SEVERITY),
    BY_DSO,
    Filter.on(STATION, field="id", lookup="in", convert=lambda code: _touching(station__code__iexact=code)),
    *Filter.days("reported_at"),
)
SEARCH = ("search_text",)
