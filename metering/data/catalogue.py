"""The list of every subject that has data, with its first and last day."""

from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import Count, Exists, Max, Min, OuterRef, QuerySet, Subquery
from django.db.models.functions import Lower

from common.messages import say
from common.text import fold
from core.database import chunks
from core.reuse import reuse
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

    @cached_property
    def _gos_names(self) -> list[tuple[int, str]]:
        return sorted(reuse(_goses), key=lambda gos: gos[1].casefold())

    @cached_property
    def _length(self) -> int:
        return len(self._gos_names) + CatalogueEntry.objects.count()

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, part: slice) -> list[Row]:
        start, stop, _step = part.indices(len(self))
        rows, before = self._gos_rows(self._gos_names[start:stop]), len(self._gos_names)
        counts = dict(CatalogueEntry.objects.values_list("kind").annotate(Count("pk"))) if stop > before else {}
        for kind in (kind for kind in _NAMED if kind in counts):
            if start < before + counts[kind] and stop > before:
                rows += self._stored_rows(kind, slice(max(start - before, 0), stop - before))
            before += counts[kind]
        return rows

    def _gos_rows(self, goses: list[tuple[int, str]]) -> list[Row]:
        days = {gos: own for ids in chunks(pk for pk, _name in goses) for gos, *own in _days_of(ids)}
        return [_row(SubjectKind.GOS, pk, name, "", Commodity.GAS.value, *days[pk]) for pk, name in goses if pk in days]

    def _stored_rows(self, kind: SubjectKind, part: slice) -> list[Row]:
        key, *parts = _NAMED[kind]
        # Another DSO's station may have moved to a GOS that the viewer must not learn of.
        gos = Subquery(Gos.objects.filter(pk=OuterRef("station__current_gos")).values("name"))
        entries = CatalogueEntry.objects.filter(kind=kind).order_by(*map(Lower, ("station__code", *parts)), "pk")
        fields = dict.fromkeys((key, *parts, *_STATION, "commodity", "first_day", "last_day"))
        return [
            _row(
                kind, row[key], _name(kind, row), row["gos"] or "", row["commodity"], row["first_day"], row["last_day"]
            )
            for row in entries.values(*fields, gos=gos)[part]
        ]


def _feeding(**of_membership: Any) -> QuerySet:
    """Select the entries of the stations that have such a membership of a GOS."""
    lookups = {f"station__memberships__{name}": value for name, value in of_membership.items()}
    return CatalogueEntry.objects.filter(kind=SubjectKind.STATION, **lookups)


def _goses() -> QuerySet:
    return Gos.objects.filter(Exists(_feeding(gos=OuterRef("pk")))).values_list("pk", "name")


def _days_of(goses: list[int]) -> list[Any]:
    by_gos: QuerySet = _feeding(gos__in=goses).values_list("station__memberships__gos")
    return list(by_gos.annotate(Min("first_day"), Max("last_day")))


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
