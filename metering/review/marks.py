"""Marking the stations and days that must be reviewed again."""

from collections.abc import Iterable, Iterator
from datetime import date

from common.rough_dates import earliest
from core.audit.models import Action
from core.database import chunks
from core.edits import Edit
from core.scope import Viewer
from metering.models import Point, Unreviewed
from metering.review.results import ALWAYS, Days
from stations.models import Placement, Station

_OF_STATION = {"capacity", "node", "closed_on"}
_OF_POINT = {"station", "line", "node"}
_OF_PLACEMENT = {"station", "line", "installed_on", "removed_on"}


def mark(stations: Iterable[int], first: date, last: date) -> None:
    """Mark these stations for these gas days. Call it in the transaction that changes their values."""
    Unreviewed._base_manager.bulk_create(Unreviewed(station_id=each, first=first, last=last) for each in stations)


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    """Mark what an edit to a station, a placement or a point's link can alter. A line matters only through those."""
    affected: dict[int, Days] = {}
    relinked: set[int] = set()
    for edit in edits:
        if isinstance(edit.instance, Point):
            if edit.action != Action.CHANGE or _OF_POINT & edit.new.keys():
                relinked.update(_stations(edit, edit.instance))
            continue
        for station, (first, last) in _affected_days(edit):
            earlier = affected.get(station, (first, last))
            affected[station] = min(first, earlier[0]), max(last, earlier[1])
    marks = {
        station: affected[station]
        for stations in chunks(affected)
        for station in Point.objects.filter(station__in=stations).values_list("station", flat=True).distinct()
    }
    Unreviewed.objects.bulk_create(
        Unreviewed(station_id=station, first=first, last=last)
        for station, (first, last) in (marks | dict.fromkeys(relinked, ALWAYS)).items()
    )


def _affected_days(edit: Edit) -> Iterator[tuple[int, Days]]:
    row = edit.instance
    if isinstance(row, Station) and edit.action == Action.CHANGE and _OF_STATION & edit.new.keys():
        yield row.pk, ALWAYS
    elif isinstance(row, Placement) and (edit.action != Action.CHANGE or _OF_PLACEMENT & edit.new.keys()):
        yield from ((station, _days(edit, row)) for station in _stations(edit, row))


def _stations(edit: Edit, row: Point | Placement) -> set[int]:
    before = edit.old.get("station")
    return {station for station in (row.station_id, before and before.pk) if station}


def _days(edit: Edit, placement: Placement) -> Days:
    """Return the range of days on which the edit may have changed whether a line has a meter."""
    only_dates = edit.action == Action.CHANGE and not {"station", "line"} & edit.new.keys()
    days = [
        day or open_end
        for name, open_end in zip(("installed_on", "removed_on"), ALWAYS, strict=True)
        if name in edit.new or not only_dates
        for day in (getattr(placement, name), edit.old.get(name, getattr(placement, name)))
    ]
    return earliest(min(days)), earliest(max(days))
