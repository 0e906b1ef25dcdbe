"""Index readings as rows, each with its meter and what that counted since the reading before."""

from collections import defaultdict
from datetime import date, datetime

from django.db.models import OuterRef, Subquery

from common.dates import day_of
from core.database import filter_in
from core.parties.queries import BY_DSO
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter
from operations.models import IndexReading
from stations.api import BY_STATION
from stations.models import Placement
from stations.queries import AT_STATION, PLACEMENT_ROWS

_PLACEMENTS = PLACEMENT_ROWS.only("serial", "installed_on", "removed_on", "opening_index", "closing_index").plus(
    line_id="line", meter_id="meter"
)
_EARLIER = IndexReading._base_manager.filter(line=OuterRef("line"), read_at__lt=OuterRef("read_at")).order_by(
    "-read_at"
)


def placement_at(placements: list[Row], moment: datetime) -> Row | None:
    """Return which of a line's placements a reading is of. On the day of a swap it can be either, so there is none."""
    day = day_of(moment)
    own = [row for row in placements if (row["installed_on"] or date.min) <= day <= (row["removed_on"] or date.max)]
    return own[0] if len(own) == 1 else None


def placements_by_line(lines: set[int]) -> defaultdict[int, list[Row]]:
    """Return the placements on lines that the viewer sees. With the scope again, SQLite would walk all of it."""
    by_line, placements = defaultdict(list), _PLACEMENTS.tuples(Placement._base_manager.all())
    for placement in _PLACEMENTS.named(filter_in(placements, "line", lines)):
        by_line[placement["line_id"]].append(placement)
    return by_line


def _add_advance(rows: list[Row]) -> None:
    placements = placements_by_line({row["line_id"] for row in rows})
    for row in rows:
        own, before = placements[row["line_id"]], None
        if placement := placement_at(own, row["read_at"]):
            same_meter = row["earlier_at"] and placement_at(own, row["earlier_at"]) is placement
            before = row["earlier_index"] if same_meter else placement["opening_index"]
        row |= {
            "serial": placement["serial"] if placement else "",
            "meter_id": placement and placement["meter_id"],
            "advance": None if before is None or row["index"] < before else row["index"] - before,
        }


READING_ROWS = RowSource(
    IndexReading,
    AT_STATION
    | same("id", "line_id", "read_at", "index", "converted", "remark", "author")
    | {"line": "line__name"}
    | {"earlier_at": Subquery(_EARLIER.values("read_at")[:1]), "earlier_index": Subquery(_EARLIER.values("index")[:1])},
    order=("-read_at", "station__code", "line__name"),
    finish=_add_advance,
)
READING_FILTERS = (BY_STATION, BY_DSO, *Filter.days("read_at"))
