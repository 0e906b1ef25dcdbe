"""A station's lines with their meters, as the overview shows them."""

from datetime import date

from common.messages import Message, say
from compliance.rules.consistency import line_order
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.rows import Row
from stations import queries

_LINES = queries.LINE_ROWS.only("id", "line", "line_ean").but(order=())
PLACEMENTS = (
    queries.METER_TABLE_ROWS.only("id", "serial", "meter_id", "installed_on", "removed_on", "make", "model", "size")
    .plus(line_id="line", **queries.AUTHORS)
    .but(order=())
)


def lines_at(station: int, placements: list[Row], day: date) -> list[Row]:
    """Return each line with its current meter, and then any that is planned."""
    lines = _LINES.rows(station=station)
    for line in lines:
        own = [row for row in placements if row["line_id"] == line["id"] and (row["removed_on"] or date.max) > day]
        own.sort(key=lambda row: row["installed_on"] or date.min)
        line |= {"placements": own, "is_free": all(row["removed_on"] for row in own)}
        for row in own:
            row["planned"] = (row["installed_on"] or date.min) > day
            row["about"] = " ".join(filter(None, (row["make"], row["model"], row["size"])))
            row["period"] = _period(row)
            row["may_swap"] = not row["removed_on"] and not row["planned"]
            row |= {"may_correct": queries.may_correct(row), "may_undo": _may_undo(row, placements)}
    return sorted(lines, key=lambda line: line_order(line["line"]))


def _may_undo(placement: Row, placements: list[Row]) -> bool:
    side = side_of(current_viewer())
    if placement["author"] != side or placement["removed_on"] or not placement["installed_on"]:
        return False
    swapped_out = placement["line_id"], placement["installed_on"], side
    return any((row["line_id"], row["removed_on"], row["removal_author"]) == swapped_out for row in placements)


def _period(placement: Row) -> Message:
    if placement["installed_on"] is None:
        start = say("Placement date not known")
    else:
        day = placement["installed_on"]
        start = say("Planned from {date}", date=day) if placement["planned"] else say("Since {date}", date=day)
    return say("{start}, until {date}", start=start, date=placement["removed_on"]) if placement["removed_on"] else start
