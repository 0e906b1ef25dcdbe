"""Visits and key arrangements as rows."""

from typing import Any

from django.db.models import Case, F, Value, When
from django.db.models.lookups import IsNull

from common.messages import say
from core.parties.columns import SIDE
from core.parties.queries import BY_DSO
from core.ui.rows import RowSource, same, this_minute
from core.ui.selection import Filter
from operations.models import Keys, Visit
from operations.queries.stations import STATION_LOOKUPS
from operations.rules import forgotten_by
from stations.api import BY_STATION

STATUSES = {"on_site": say("On site"), "forgotten": say("Never signed out"), "left": say("Has left")}


def _as_of_now() -> dict[str, Any]:
    status = Case(
        When(left_at__isnull=False, then=Value("left")),
        When(entered_at__lte=forgotten_by(this_minute()), then=Value("forgotten")),
        default=Value("on_site"),
    )
    return {"status": status}


VISIT_ROWS = RowSource(
    Visit,
    STATION_LOOKUPS
    | same("sender", "visitor", "mobile", "purpose", "entered_at", "left_at", "status")
    | {"voucher": "voucher__name"},
    order=(IsNull(F("left_at"), True).desc(), "-entered_at", "-id"),
    annotations=_as_of_now,
)
VISIT_FILTERS = (
    Filter("status", say("Status"), choices=STATUSES),
    Filter("sender", say("Sent by"), choices=SIDE.labels),
    BY_DSO,
    BY_STATION,
    *Filter.days("entered_at", "entered_at"),
)
VISIT_SEARCH = ("station__search_text", "visitor", "purpose")
KEY_ROWS = RowSource(Keys, STATION_LOOKUPS | same("arrangement"), order=("station__code", "id"))
