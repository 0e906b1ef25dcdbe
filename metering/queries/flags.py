"""Flags as rows, in the viewer's scope: for their list, the API, the dashboard and a station's page."""

from datetime import date, timedelta

from common.dates import today
from common.messages import Message, say
from core.parties.queries import dso_filter_choices
from core.ui.rows import Row, RowSource, same, text
from core.ui.selection import Filter
from metering.models import Flag
from metering.models.review import FlagKind
from stations.columns import STATION

KINDS = dict(FlagKind.choices)
RECENT_DAYS = 30
SHARE_ADVICE = say(
    "A meter or the piping has changed. The data cannot tell on which line: a series check can show if a meter is off. "
    "This is our reading, and it changes no status."
)
_LATEST = 5


def _finish(rows: list[Row]) -> None:
    for row in rows:
        row["reason"] = Message.from_json(row["reason"])


FLAG_ROWS = RowSource(
    Flag,
    same("id", "kind", "start", "end", "hours", "reason", "line_id")
    | {"station": "station__code", "name": "station__name", "line": text("line__name")}
    | {"other_line": text("other_line__name"), "size_percent": "size"}
    | {"dso": "station__current_dso__code", "dso_name": "station__current_dso__name"},
    order=("-end", "station__code", "id"),
    finish=_finish,
)
FLAG_SEARCH = ("station__search_text", "line", "other_line")
FLAG_FILTERS = (
    Filter("kind", say("Kind"), choices=KINDS),
    Filter("dso", say("DSO"), choices=dso_filter_choices),
    Filter.on(STATION),
    *Filter.days("start", "end"),
)


def first_recent_day() -> date:
    return today() - timedelta(RECENT_DAYS)


def latest_flags(station_id: int) -> list[Row]:
    return FLAG_ROWS.rows(station=station_id, limit=_LATEST)


def pair_name(flag: Flag) -> Message:
    line, other = (each.name if each else "" for each in (flag.line, flag.other_line))
    return say("Line {line} against line {other}", line=line, other=other)
