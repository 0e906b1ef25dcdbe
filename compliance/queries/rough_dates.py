"""The rough dates on record, each with the first due date that runs from it."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Q

from common.dates import today
from common.rough_dates import Precision, RoughDate, earliest
from compliance.models import Obligation
from compliance.queries.rows import CONTROL_ROWS, SERIES_CHECK_ROWS
from compliance.rules import Outcome
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.rows import Row
from stations.models.meters import standing_on
from stations.queries import AT_STATION, PLACEMENT_ROWS

_PLACEMENTS = (
    PLACEMENT_ROWS.only("id", "serial", "installed_on", "removed_on").plus(meter_id="meter", **AT_STATION).but(order=())
)
_STANDING = _PLACEMENTS.only("meter_id", *AT_STATION)
_CONTROLS = CONTROL_ROWS.only("id", "date", "serial", "meter_id", "author", "keeper_id").but(finish=None, order=())
_CHECKS = SERIES_CHECK_ROWS.only("id", "date", "serial_a", "serial_b", "verdict", "declared").but(finish=None, order=())
_NOWHERE = dict.fromkeys(AT_STATION, "")


def rough_dates() -> list[Row]:
    """Return a row for each rough date that the viewer sees. Those on which a due date rests come first."""
    due: dict[tuple[str, str, str], date] = {}
    resting = Obligation.objects.exclude(rough_start="").values_list(
        "due", "station__code", "rough_serial", "rough_start"
    )
    for day, station, serial, start in sorted(resting, reverse=True):
        due["" if serial else station, serial, start] = day

    rows = []
    for row, owners in (*_of_placements(), *_of_controls(), *_of_checks()):
        first = min(filter(None, (due.get((*owner, str(row["date"]))) for owner in owners)), default=None)
        rows.append(row | {"due": first, "rests": first is not None})
    return sorted(rows, key=lambda row: (row["due"] or date.max, row["station"], earliest(row["date"]), row["id"]))


# A row, with the stations and meters whose due dates may run from it.
_Found = Iterator[tuple[Row, list[tuple[str, str]]]]


def _is_rough(name: str) -> Q:
    return ~Q(**{f"{name}_precision": Precision.DAY})


def _of_placements() -> _Found:
    for row in _PLACEMENTS.rows(_is_rough("installed_on") | _is_rough("removed_on")):
        for name, owners in (("installed_on", [("", row["serial"]), (row["station"], "")]), ("removed_on", [])):
            if isinstance(row[name], RoughDate):
                yield row | {"about": name, "date": row[name], "is_ours": True}, owners


def _of_controls() -> _Found:
    viewer, controls = current_viewer(), _CONTROLS.rows(_is_rough("date"), voided=False)
    standing = _STANDING.but(where=lambda: standing_on(today())).rows_in("meter", {row["meter_id"] for row in controls})
    where = {row["meter_id"]: row for row in standing}
    for row in controls:
        is_ours = viewer.acts_for(row["keeper_id"]) and row["author"] == side_of(viewer)
        yield (
            where.get(row["meter_id"], _NOWHERE) | row | {"about": "control", "is_ours": is_ours},
            [("", row["serial"])],
        )


def _of_checks() -> _Found:
    is_tso = current_viewer().is_tso
    for row in _CHECKS.plus(**AT_STATION).rows(_is_rough("date"), voided=False):
        in_doubt = [("", row[f"serial_{side}"]) for side in "ab" if row["verdict"] == Outcome.FAIL]
        about = {"about": "series_check", "serial": "", "meter_id": None, "is_ours": is_tso and not row["declared"]}
        yield row | about, [(row["station"], ""), *in_doubt]
