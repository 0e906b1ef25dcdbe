"""Flags as rows, in the viewer's scope: for their list, the API, the dashboard and a station's page."""

from datetime import timedelta

from django.db.models import Count, Q

from common.dates import midnight, today
from common.messages import Message, say
from core.parties.queries import dso_filter_choices
from core.prepared import prepared, prepared_rows
from core.ui.rows import Row, RowSource, same, text
from core.ui.selection import Filter
from metering.models import Flag
from metering.models.review import FlagKind
from stations.columns import STATION

KINDS = dict(FlagKind.choices)
RECENT_DAYS = 30
_LATEST = 5


def _finish(rows: list[Row]) -> None:
    for row in rows:
        row["reason"] = Message.from_json(row["reason"])


FLAG_ROWS = RowSource(
    Flag,
    same("id", "kind", "start", "end", "hours", "reason", "line_id")
    | {"station": "station__code", "name": "station__name", "line": text("line__name")}
    | {"dso": "station__current_dso__code", "dso_name": "station__current_dso__name"},
    order=("-end", "station__code", "id"),
    finish=_finish,
)
FLAG_SEARCH = ("station__search_text", "line")
FLAG_FILTERS = (
    Filter("kind", say("Kind"), choices=KINDS),
    Filter("dso", say("DSO"), choices=dso_filter_choices),
    Filter.on(STATION),
    *Filter.days("start", "end"),
)

_count_since = prepared(
    lambda moment: Flag.objects.filter(end__gte=moment).values("kind").annotate(count=Count("pk")).values_list("count")
)
_latest = prepared_rows(FLAG_ROWS, lambda station: Q(station=station), _LATEST)


def recent_flags() -> tuple[int, str]:
    """How many flags reach into the last `RECENT_DAYS` days, and the query string that lists those."""
    since = today() - timedelta(RECENT_DAYS)
    return sum(count for (count,) in _count_since(midnight(since))), f"?from={since}"


def latest_flags(station_id: int) -> list[Row]:
    return _latest(station_id)
