"""Linking waiting points automatically, once the register has what they name."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from common.dates import today
from core.database import advisory_lock
from core.edits import Edit
from core.scope import Viewer, unscoped
from core.writing import Batch
from metering.models import AccessPoint, Point
from metering.models.points import METERING_LOCK, UNLINKED, Link
from metering.queries.matching import match
from stations.models import Change, Line, Meter, Station
from stations.services.current import update_current

_MATCHED_ON: dict[Any, set[str]] = {
    Station: {"code", "ean", "node", "dso"},
    Change: {"dso", "since"},
    Line: {"name", "ean"},
    AccessPoint: {"ean", "commodity"},
}


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    changed = [edit.instance for edit in edits if _bears_on_matching(edit)]
    if not changed:
        return
    advisory_lock(METERING_LOCK)  # so that a file that is being published sees this change, or this sees its points
    if waiting := list(Point.objects.filter(UNLINKED, by_hand=False, set_aside=False).order_by("pk")):
        if any(isinstance(row, Station | Change) for row in changed):
            # The listener that sets each station's current DSO runs after this one.
            update_current(Station.objects.all(), Meter.objects.none(), today())
        by_sender = defaultdict(list)
        for point in waiting:
            by_sender[point.sender_id].append(point)
        save_links(
            viewer,
            (
                (point, result.link)
                for sender, points in by_sender.items()
                for point, result in zip(points, match(sender, points), strict=True)
                if result.link
            ),
        )


def _bears_on_matching(edit: Edit) -> bool:
    names = _MATCHED_ON.get(type(edit.instance))
    return names is not None and not names.isdisjoint(edit.new or edit.old)


def save_links(viewer: Viewer, links: Iterable[tuple[Point, Link]], file: str = "") -> None:
    """Save the links, unscoped.

    The audit trail names the viewer, whose change or file led to this, although the points may be another sender's.
    """
    if not (pairs := list(links)):
        return
    batch = Batch(replace(viewer, dso_id=None), file)
    with unscoped():
        stations = Station.objects.in_bulk({link.station for _point, link in pairs})
        lines = Line.objects.select_related("station").in_bulk({link.line for _point, link in pairs})
        access_points = AccessPoint.objects.in_bulk({link.access_point for _point, link in pairs})
    for point, link in pairs:
        fields = {
            "station": stations.get(link.station),
            "line": lines.get(link.line),
            "access_point": access_points.get(link.access_point),
            "node": link.node,
        }
        batch.save(Point, point, fields)
    batch.commit()
