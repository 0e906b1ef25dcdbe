"""The list of every subject that has data, with its first and last day."""

from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import Count, Exists, Max, Min, OuterRef, Subquery
from django.db.models.functions import Lower

from common.messages import say
from common.text import fold
from core.database import chunks
from core.ui.rows import Row
from core.ui.selection import Filter
from formats.readings import PointName
from metering.data.subjects import KIND_NAMES, OpenStation, SubjectKind
from metering.models import CatalogueEntry
from metering.models.points import Commodity
from stations.models import Gos

KIND_FILTER = Filter("kind", say("Kind"), choices={kind.value: name for kind, name in KIND_NAMES.items()})

_STATION = "station", "station__code", "station__name", "station__current_dso"
# For each kind of entry: its key in an address, and the parts of its name beside its station's.
_NAMED: dict[SubjectKind, tuple[str, ...]] = {
    SubjectKind.STATION: ("station__code",),
    SubjectKind.NODE: ("point", "node"),
    SubjectKind.LINE: ("line", "line__name"),
    SubjectKind.ACCESS_POINT: ("access_point", "access_point__ean", "access_point__name"),
    SubjectKind.POINT: (
        *("point", "point__ean", "point__station_name", "point__node_name", "point__line_name", "point__description"),
    ),
}


class Catalogue:
    """The viewer's subjects as a lazy sequence for a paginator, by kind and name. Only the rows asked for are read.

    A GOS has no stored entry, because its days are those of the stations that the viewer may read.
    """

    def __init__(self) -> None:
        self._entries = CatalogueEntry.objects.all()
        self._of_stations = self._entries.filter(kind=SubjectKind.STATION)
        self._goses = Gos.objects.filter(Exists(self._of_stations.filter(station__memberships__gos=OuterRef("pk"))))

    @cached_property
    def _gos_names(self) -> list[tuple[int, str]]:
        return sorted(self._goses.values_list("pk", "name"), key=lambda gos: gos[1].casefold())

    @cached_property
    def _length(self) -> int:
        return len(self._gos_names) + self._entries.count()

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, part: slice) -> list[Row]:
        start, stop, _step = part.indices(len(self))
        rows, before = self._gos_rows(self._gos_names[start:stop]), len(self._gos_names)
        counts = dict(self._entries.values_list("kind").annotate(Count("pk"))) if stop > before else {}
        for kind in (kind for kind in _NAMED if kind in counts):
            if start < before + counts[kind] and stop > before:
                rows += self._stored_rows(kind, slice(max(start - before, 0), stop - before))
            before += counts[kind]
        return rows

    def _gos_rows(self, goses: list[tuple[int, str]]) -> list[Row]:
        of_gos = "station__memberships__gos"
        days = {
            gos: (first, last)
            for ids in chunks(pk for pk, _name in goses)
            for gos, first, last in self._of_stations.filter(**{f"{of_gos}__in": ids})
            .values_list(of_gos)
            .annotate(Min("first_day"), Max("last_day"))
        }
        return [_row(SubjectKind.GOS, pk, name, "", Commodity.GAS.value, *days[pk]) for pk, name in goses if pk in days]

    def _stored_rows(self, kind: SubjectKind, part: slice) -> list[Row]:
        key, *parts = _NAMED[kind]
        # Another DSO's station may have moved to a GOS that the viewer must not learn of.
        gos = Subquery(Gos.objects.filter(pk=OuterRef("station__current_gos")).values("name"))
        entries = self._entries.filter(kind=kind).order_by(*map(Lower, ("station__code", *parts)), "pk")
        fields = dict.fromkeys((key, *parts, *_STATION, "commodity", "first_day", "last_day"))
        return [
            _row(
                kind, row[key], _name(kind, row), row["gos"] or "", row["commodity"], row["first_day"], row["last_day"]
            )
            for row in entries.values(*fields, gos=gos)[part]
        ]


def _name(kind: SubjectKind, entry: Any) -> str:
    parts = [entry[name] for name in _NAMED[kind][1:]]
    if entry["station"]:
        pk, code, name, dso = (entry[name] for name in _STATION)
        return " · ".join((OpenStation(pk, code, name, dso, None, None).title, *parts))
    if kind is SubjectKind.POINT:
        parts = [str(PointName(*parts[:-1])), parts[-1]]
    return " ".join(parts).strip()


def _row(kind: SubjectKind, key: int | str, name: str, gos: str, commodity: str, first: date, last: date) -> Row:
    named = {"kind": kind, "key": str(key), "name": name, "gos": gos, "search_text": fold(f"{name} {gos}")}
    return named | {"commodity": commodity, "first_day": first, "last_day": last}
