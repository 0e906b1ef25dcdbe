"""Metering points and access points, as rows."""

from collections import defaultdict
from typing import Any

from django.db.models import Case, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Concat

from common.messages import Message, say
from core.database import filter_in
from core.exchange.models import InboxFile
from core.parties.queries import dso_filter_choices
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, same, text
from core.ui.selection import Filter
from formats.readings import PointName
from metering import columns
from metering.models import AccessPoint, Point
from metering.models.points import UNLINKED
from metering.queries.matching import Candidates, Match, match
from metering.queries.periods import periods_of
from stations.columns import STATION
from stations.models import Gos, Line, Station

IS_WAITING = UNLINKED & Q(set_aside=False)
IN_STATE = {
    columns.WAITING: IS_WAITING,
    columns.LINKED: ~UNLINKED & Q(set_aside=False),
    # Only a point without a link can be set aside.
    columns.SET_ASIDE: UNLINKED & Q(set_aside=True),
}
BY_EAN_ALONE = ~Q(ean="") & Q(station_name="", node_name="", line_name="")


def managed_points() -> Q:
    """Return the filter for the points that the viewer may link.

    A DSO reads the values of more points, but may not see what another party's files call them.
    """
    dso_id = current_viewer().dso_id
    return Q() if dso_id is None else Q(sender=dso_id) & (Q(station=None) | Q(station__current_dso=dso_id))


def _finish(rows: list[Row]) -> None:
    held = periods_of({row["id"] for row in rows})
    files = dict(
        filter_in(InboxFile.objects.values_list("pk", "name"), "pk", {period.latest_file for period in held.values()})
    )
    waiting = {row["id"] for row in rows if row["state"] == columns.WAITING}
    # The rows are in the viewer's scope already.
    advice = suggest_links(filter_in(Point._base_manager.all(), "pk", waiting)) if waiting else {}
    for row in rows:
        row["first_day"], row["last_day"], row["days"], file = held.get(row["id"], (None, None, 0, 0))
        row["file_id"], row["file"] = (file, files[file]) if file in files else (None, "")
        row["point"] = str(PointName(row["ean"], row["station_name"], row["node_name"], row["line_name"]))
        row["reason"] = advice[row["id"]].reason if row["id"] in advice else None


def suggest_links(points: list[Point]) -> dict[int, Match]:
    """Match the points again, and return the results by id. If there is a link by now, the reason suggests it."""
    by_sender, candidates = defaultdict(list), Candidates(points)
    for point in points:
        by_sender[point.sender_id].append(point)
    return {
        point.pk: result._replace(
            reason=result.reason or _suggestion(result), station=(result.link and result.link.station) or result.station
        )
        for sender, own in by_sender.items()
        for point, result in zip(own, match(sender, own, candidates), strict=True)
    }


def _suggestion(result: Match) -> Message:
    assert result.link is not None
    models: tuple[tuple[Any, int | None], ...] = (
        (Line, result.link.line),
        (Station, result.link.station),
        (AccessPoint, result.link.access_point),
    )
    target = next(model.objects.get(pk=pk) for model, pk in models if pk)
    return say("The register suggests {target}.", target=str(target))


POINT_ROWS = RowSource(
    Point,
    same("id", "ean", "station_name", "node_name", "line_name", "description", "commodity", "state", "node", "by_hand")
    | {
        "sender": text("sender__code"),
        "station": text("station__code"),
        "line": text("line__name"),
        "line_id": "line",
        "access_point": text("access_point__ean"),
        "access_point_id": "access_point",
    },
    order=("station_name", "node_name", "line_name", "ean", "id"),
    finish=_finish,
    where=managed_points,
    annotations=lambda: {
        "state": Case(
            When(set_aside=True, then=Value(columns.SET_ASIDE)),
            When(UNLINKED, then=Value(columns.WAITING)),
            default=Value(columns.LINKED),
        )
    },
    reusable=True,
)
POINT_FILTERS = (Filter("sender", say("Sent by"), choices=dso_filter_choices), Filter.on(STATION))
POINT_SEARCH = ("ean", "station_name", "node_name", "line_name", "description", "access_point", "station__search_text")


def has_possible_access_points() -> bool:
    waiting = POINT_ROWS.queryset().filter(IS_WAITING).exclude(ean="")
    # Compared as one, or SQLite searches by name, and so passes every point that is linked to an access point.
    nameless: QuerySet = waiting.alias(names=Concat("station_name", "node_name", "line_name")).filter(names="")
    return nameless.exists()


def possible_access_points() -> dict[int, list[Point]]:
    """Return the waiting points that have only an EAN, by the latest file that names them."""
    points = POINT_ROWS.queryset().filter(IS_WAITING, BY_EAN_ALONE).order_by("ean").in_bulk()
    held = periods_of(set(points))
    by_file = defaultdict(list)
    for pk, point in points.items():
        if pk in held:
            by_file[held[pk].latest_file].append(point)
    return dict(by_file)


ACCESS_POINT_ROWS = RowSource(
    AccessPoint,
    same("id", "ean", "name", "commodity") | {"dso": "dso__code", "gos": text("seen_gos")},
    order=("ean", "id"),
    # The GOS is read through the scope, because the DSO's last station on that GOS may have moved since.
    annotations=lambda: {"seen_gos": Subquery(Gos.objects.filter(pk=OuterRef("gos")).values("name"))},
    reusable=True,
)
ACCESS_POINT_FILTERS = (
    Filter.on(columns.DSO, choices=dso_filter_choices),
    Filter.on(columns.COMMODITY),
    Filter.on(columns.GOS),
    Filter.on(columns.EAN),
)
ACCESS_POINT_SEARCH = ("ean", "name", "gos")
