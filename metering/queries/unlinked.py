"""Finding gas that the TSO's files bring to a GOS, but that no sum holds because its point is not linked."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
from django.db.models import QuerySet
from numpy.typing import NDArray

from core.database import chunks
from core.reuse import reuse
from metering.models import DayValues, Point
from metering.models.points import UNLINKED, Commodity
from metering.nodes import name_key, nodes_in
from metering.spans import Span
from stations.models import Gos, Line, Membership


class CandidateGos(NamedTuple):
    """A GOS that a point may feed on these days."""

    gos: int
    first: date = date.min
    last: date = date.max


def _waiting() -> QuerySet[Point]:
    return Point._base_manager.filter(UNLINKED, sender=None, set_aside=False, commodity=Commodity.GAS)


def waiting_days(gos: int, span: Span) -> dict[Point, list[date]]:
    """Return the unlinked points that may feed a GOS, with their days. It is unscoped: never show these to a DSO."""
    if not (waiting := reuse(_waiting)).exists():
        return {}
    rows = DayValues._base_manager.filter(
        point__in=waiting, day__range=(span.first, span.last), delivery__published=True
    )
    if not (points := list(waiting.filter(pk__in=rows.values("point")).order_by("pk"))):
        return {}
    days_by_point = {}
    for point, candidates in candidate_goses(points).items():
        if own := [each for each in candidates if each.gos == gos]:
            held = rows.filter(point=point).order_by("day").values_list("day", flat=True).distinct()
            if days := [day for day in held if any(each.first <= day <= each.last for each in own)]:
                days_by_point[point] = days
    return days_by_point


def intervals_of(waiting: dict[Point, list[date]], span: Span) -> NDArray[np.bool_]:
    days = set().union(*waiting.values())
    return np.repeat([day in days for day in span.days], span.lengths)


def candidate_goses(points: Sequence[Point]) -> dict[Point, set[CandidateGos]]:
    """Return each GOS that a point may feed: the one that its file names, or that of a station that it names.

    A station can be named by its number, its EAN or a line's EAN. A node is a clue only where there is no other, as
    nodes of different stations can have one number.
    """
    if not points:
        return {}
    by_ean, by_code, by_node, of_station = (defaultdict[object, set[CandidateGos]](set) for _each in range(4))
    for gos, ean in Gos._base_manager.exclude(ean="").values_list("pk", "ean"):
        by_ean[ean].add(CandidateGos(gos))
    fields = "station", "station__code", "station__ean", "station__node", "gos", "first", "last"
    for station, code, ean, nodes, *rest in Membership._base_manager.values_list(*fields):
        for candidates in (of_station[station], by_code[name_key(code)], by_ean[ean or None]):
            candidates.add(CandidateGos(*rest))
        for node in nodes_in(nodes):
            by_node[name_key(node)].add(CandidateGos(*rest))
    for eans in chunks({point.ean for point in points if point.ean}):
        for station, ean in Line._base_manager.filter(ean__in=eans).values_list("station", "ean"):
            by_ean[ean] |= of_station[station]

    def of(point: Point) -> set[CandidateGos]:
        matches = by_ean[point.ean] | by_ean[point.station_name] | by_code[name_key(point.station_name)]
        if point.station_name or point.node_name or point.line_name:  # an access point's file names its GOS too
            matches |= by_ean[point.gos_ean]
        return matches or by_node[name_key(point.node_name)]

    return {point: of(point) for point in points}
