"""Stations, lines and meters as rows under the register's column names."""

from functools import partial
from typing import Any

from django.db.models import OuterRef, Q, QuerySet, Subquery

from common.dates import today
from common.messages import say
from common.rough_dates import RoughDate
from core.parties.queries import hide_other_dsos
from core.parties.sides import side_of
from core.reuse import reuse
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, rough, same, text
from core.ui.selection import Filter
from stations.columns import HANDOVER, METER_DETAILS, STATIONS, TIMED, is_stand_in
from stations.models import Change, Line, Membership, Meter, Placement, Station, Volume
from stations.models.meters import standing_on

_DETAILS = [column.name for column in METER_DETAILS]
_AT_STATION = {"id": "id", "station": "station__code"}
_GOS = {"gos": text("gos__name"), "gos_ean": text("gos__ean")}
_GOS_TODAY = {"gos": text("current_gos__name"), "gos_ean": text("current_gos__ean")}
_STATION = same("id", *STATIONS.by_name) | {"station": "code"} | _GOS

# As the `stations` table has them: with the DSO and set-up that hold before any change.
STATION_ROWS = RowSource(
    Station,
    _STATION | {"dso": "dso__code", "dso_id": "dso_id", "current_dso": "current_dso__code"},
    order=("code",),
    finish=partial(hide_other_dsos, stand_in="current_dso"),
)
STATIONS_TODAY = RowSource(
    Station,
    _STATION | {name: f"current_{name}" for name in TIMED} | {"dso": "current_dso__code"} | _GOS_TODAY,
    order=("code",),
)
CHANGE_ROWS = RowSource(
    Change,
    _AT_STATION | same(*TIMED, "leaves_gos") | _GOS | {"from": "since", "dso": text("dso__code"), "dso_id": "dso_id"},
    order=("station__code", "since"),
    finish=hide_other_dsos,
)
VOLUME_ROWS = RowSource(Volume, _AT_STATION | {"year": "year", "volume": "volume"}, order=("station__code", "-year"))
LINE_ROWS = RowSource(Line, _AT_STATION | {"line": "name", "line_ean": "ean"}, order=("station__code", "name"))
METER_ROWS = RowSource(
    Meter,
    same("id", "serial", *_DETAILS) | {"dso": text("keeper__code"), "dso_id": "keeper_id"},
    order=("serial",),
    finish=hide_other_dsos,
)
PLACEMENT_ROWS = RowSource(
    Placement,
    _AT_STATION
    | {"line": "line__name", "serial": "meter__serial", "placement_remark": "placement_remark"}
    | same(*(column.name for column in HANDOVER))
    | rough("installed_on")
    | rough("removed_on"),
    order=("station__code", "line__name", "id"),
)
# As the `meters` table has them: a placement with its line and its meter.
METER_TABLE_ROWS = PLACEMENT_ROWS.plus(
    meter_id="meter", line_ean="line__ean", **{name: f"meter__{name}" for name in _DETAILS}
)


def out_of_service() -> Q:
    viewer = current_viewer()
    standing = Placement.objects.filter(standing_on(today())).values("meter")
    return ~Q(pk__in=standing) & (Q() if viewer.is_tso else Q(keeper=viewer.dso_id))


# Meters that stand nowhere today: never placed, or taken out.
SPARE_ROWS = METER_ROWS.but(where=out_of_service, reusable=True)


# What `may_correct` reads, beyond a placement's row.
AUTHORS = same("author", "removal_author")


def may_correct(placement: Row) -> bool:
    """Return whether the viewer may change or fill in anything of this placement."""
    side = side_of(viewer := current_viewer())
    has_a_gap = placement["installed_on"] is None or is_stand_in(placement["serial"])
    has_a_gap |= any(isinstance(placement[name], RoughDate) for name in ("installed_on", "removed_on"))
    own = placement["author"] == side or (placement["removed_on"] is not None and placement["removal_author"] == side)
    return viewer.can_write and (own or has_a_gap)


# The lookups that name the station of a row, and its DSO.
AT_STATION = {
    "station": "station__code",
    "name": "station__name",
    "dso": "station__current_dso__code",
    "dso_name": "station__current_dso__name",
}


def regions() -> dict[str, str]:
    """Return the regions of the viewer's stations, as choices."""
    return {name: name for name in reuse(_regions)}


def _regions() -> QuerySet:
    return Station.objects.exclude(region="").order_by("region").values_list("region", flat=True).distinct()


BY_REGION = Filter("region", say("Region"), choices=regions)


def changed_value(name: str, station: Any, day: Any) -> Subquery:
    """Return a subquery for the value that the station's changes up to that day give to `name`, or NULL."""
    filled = Q(**{f"{name}__isnull": False}) if name in ("dso", "series") else ~Q(**{name: ""})
    return Subquery(Change.objects.filter(filled, station=station, since__lte=day).order_by("-since").values(name)[:1])


def gos_on(day: Any, station: str = "pk") -> Subquery:
    """Return a subquery for a station's GOS on that day, or NULL. `station` names the outer query's station field."""
    covering = Membership._base_manager.filter(station=OuterRef(station), first__lte=day, last__gte=day)
    return Subquery(covering.values("gos")[:1])
