"""Every subject that has data, and from when until when."""

from datetime import date
from typing import Any

from django.db import models

from common.messages import say
from common.text import fold
from formats.readings import PointName
from metering.data.periods import day_with_values
from metering.data.subjects import KIND_NAMES, Kind, OpenStation
from metering.models import Point, Total
from metering.models.points import CLOCKS
from metering.queries.periods import days_from
from ui.rows import Row
from ui.selection import Filter

KIND_FILTER = Filter("kind", say("Kind"), choices={kind.value: name for kind, name in KIND_NAMES.items()})
_ORDER = {kind: rank for rank, kind in enumerate(Kind)}
_STATION = "station", "station__code", "station__name", "station__current_dso", "station__gos", "station__gos__name"


def catalogue() -> list[Row]:
    points = list(_points())
    # As in `metering.flows`: a line is on the node that its latest point names, or else on its station's.
    nodes = {point["line"]: point["node"] for point in points if point["line"] and point["node"]}
    found: dict[Any, Row] = {}
    for point in points:
        if not (days := _days(point)):
            continue
        for identity, row in _subjects(point, nodes.get(point["line"])):
            known = found.setdefault(identity, row | {"first_day": days[0], "last_day": days[-1]})
            known["first_day"], known["last_day"] = min(known["first_day"], days[0]), max(known["last_day"], days[-1])
    return sorted(found.values(), key=lambda row: (_ORDER[row["kind"]], row["name"].casefold()))


def _points() -> Any:
    totals = Total._base_manager.filter(point=models.OuterRef("pk"), delivery__published=True)
    return Point.objects.order_by("pk").values(
        *(
            "pk",
            "commodity",
            "ean",
            "station_name",
            "node_name",
            "node",
            "line_name",
            "description",
            *_STATION,
            "station__node",
        ),
        *("line", "line__name", "access_point", "access_point__ean", "access_point__name"),
        first=day_with_values(None, "day"),
        last=day_with_values(None, "-day"),
        totals_start=models.Subquery(totals.order_by("start").values("start")[:1]),
        totals_end=models.Subquery(totals.order_by("-end").values("end")[:1]),
    )


def _days(point: Row) -> list[date]:
    days = [point["first"], point["last"]] if point["first"] else []
    if point["totals_start"] and not point["station"]:
        days += days_from(CLOCKS[point["commodity"]], point["totals_start"], point["totals_end"])
    return sorted(days)


def _subjects(point: Row, lines_node: str | None) -> list[tuple[Any, Row]]:
    """Those that the point's values count in."""

    def entry(kind: Kind, key: Any, name: str, gos: str = "", identity: Any = None) -> tuple[Any, Row]:
        row = {"kind": kind, "key": str(key), "name": name, "gos": gos, "commodity": point["commodity"]}
        return (kind, identity or key), row | {"search_text": fold(f"{name} {gos}")}

    if point["access_point"]:
        name = f"{point['access_point__ean']} {point['access_point__name']}".strip()
        return [entry(Kind.ACCESS_POINT, point["access_point"], name)]
    if not point["station"]:
        named = PointName(point["ean"], point["station_name"], point["node_name"], point["line_name"])
        return [entry(Kind.POINT, point["pk"], f"{named} {point['description']}".strip())]
    station = OpenStation(*(point[name] for name in _STATION))
    gos = station.gos_name or ""
    found = [entry(Kind.STATION, station.code, station.title, gos)]
    if station.gos:
        found.append(entry(Kind.GOS, station.gos, gos))
    if point["line"]:
        found.append(entry(Kind.LINE, point["line"], f"{station.title} · {point['line__name']}", gos))
    if node := (lines_node or point["station__node"]) if point["line"] else point["node"]:
        found.append(entry(Kind.NODE, point["pk"], f"{station.title} · {node}", gos, (station.pk, node)))
    return found
