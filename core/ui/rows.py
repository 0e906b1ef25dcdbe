"""Rows as plain dicts under their public names: what lists, the API and exports are made from."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import compress, islice
from typing import Any, Protocol

from django.db import models
from django.db.models.functions import Coalesce
from django.utils import timezone

from common.rough_dates import RoughDate
from core.database import filter_in
from core.reuse import reuse
from core.rough_dates import SUFFIX

Row = dict[str, Any]


@dataclass(frozen=True)
class RowSource:
    """Describes a kind of row. `paths` maps each public name to an ORM lookup.

    `finish` may complete the fetched rows in place. `annotations` gives calculated fields that lookups, filters and the
    order can name, such as today's status.

    Set `reusable` if `where` and `annotations` depend only on the viewer and on today's date. The query is then built
    once: see `core.reuse`. A source that has neither is reusable anyway.

    `tally` is for a table that is too long to count. It is given a list's filters as lookups, and returns the number of
    rows from a stored summary, or None if that cannot tell.
    """

    model: Any
    paths: Mapping[str, Any]
    order: tuple[Any, ...] = ()
    finish: Callable[[list[Row]], None] | None = None
    where: Callable[[], models.Q] | None = None
    annotations: Callable[[], Mapping[str, Any]] | None = None
    reusable: bool = False
    tally: Callable[[Mapping[str, Any]], int | None] | None = None

    def queryset(self) -> models.QuerySet:
        """Return all rows through the model's default manager, and so in the viewer's scope."""
        return self._build(_rows_of, True, self.where)

    def _build(self, build: Callable[..., models.QuerySet], *arguments: Any) -> models.QuerySet:
        if self.reusable or not (self.where or self.annotations):
            return reuse(build, self.model, self.annotations, *arguments)
        return build(self.model, self.annotations, *arguments)

    def tuples(self, queryset: models.QuerySet) -> models.QuerySet:
        return queryset.values_list(*self.paths.values())

    def named(self, tuples: Iterable[Any]) -> list[Row]:
        names = tuple(self.paths)
        rows = [dict(zip(names, values, strict=True)) for values in tuples]
        for name in self._rough:
            _make_rough(rows, name)
        if self.finish:
            self.finish(rows)
        return rows

    @cached_property
    def _rough(self) -> list[str]:
        return [name for name in self.paths if name + SUFFIX in self.paths]

    def rows(self, *conditions: models.Q, limit: int | None = None, **lookups: Any) -> list[Row]:
        return self.named(self.select(*conditions, **lookups)[:limit])

    def select(self, *conditions: models.Q, **lookups: Any) -> models.QuerySet:
        """Build the query behind `rows`, for a union with a source that has the same names in the same order."""
        selected = self._build(_tuples_of, True, self.where, tuple(self.order), tuple(self.paths.values()))
        return selected.filter(*conditions, **lookups) if conditions or lookups else selected

    def select_among(self, keys: models.QuerySet) -> models.QuerySet:
        """Build the query for the rows whose keys another query chooses. That one must have the scope and `where`."""
        return self._build(_tuples_of, False, None, tuple(self.order), tuple(self.paths.values())).filter(pk__in=keys)

    def select_first(self, count: int) -> models.QuerySet:
        """Build `select_among` for the first rows of a source without `where`, which is what most lists open with."""
        return self._build(_first_of, tuple(self.order), tuple(self.paths.values()), count)

    def rows_in(self, field: str, values: Iterable[Any]) -> list[Row]:
        """Fetch the rows whose `field` is among any number of `values`."""
        return self.named(filter_in(self.select(), field, values))

    def but(self, **changes: Any) -> "RowSource":
        """Return a changed copy. `reusable` and `tally` must be given again if what they rest on changes."""
        if "where" in changes:
            changes.setdefault("tally", None)
        if changes.get("where") or changes.get("annotations"):
            changes.setdefault("reusable", False)
        return replace(self, **changes)

    def finished_by(self, step: Callable[[list[Row]], None]) -> "RowSource":
        """Return a source that also runs `step` on its rows, after its own `finish`."""

        def finish(rows: list[Row]) -> None:
            if self.finish:
                self.finish(rows)
            step(rows)

        return replace(self, finish=finish)

    def only(self, *names: str) -> "RowSource":
        precisions = (name + SUFFIX for name in names if name in self._rough)
        return replace(self, paths={name: self.paths[name] for name in (*names, *precisions)})

    def plus(self, **paths: Any) -> "RowSource":
        return replace(self, paths={**self.paths, **paths})


def _rows_of(model: Any, annotations: Any, is_scoped: bool, where: Any) -> models.QuerySet:
    manager = model.objects if is_scoped else model._base_manager
    everything: models.QuerySet = manager.annotate(**annotations()) if annotations else manager.all()
    return everything.filter(where()) if where else everything


def _tuples_of(model: Any, annotations: Any, is_scoped: bool, where: Any, order: Any, paths: Any) -> models.QuerySet:
    return _rows_of(model, annotations, is_scoped, where).order_by(*order).values_list(*paths)


def _first_of(model: Any, annotations: Any, order: Any, paths: Any, count: int) -> models.QuerySet:
    keys = model.objects.order_by(*order).values("pk")[:count]
    return _tuples_of(model, annotations, False, None, order, paths).filter(pk__in=keys)


@dataclass(frozen=True)
class QueryRows:
    """A selection of a source's rows, for a paginator. It is counted without the joins that only its columns need.

    `order` is the order that `chosen` has. If the rows could be `chosen` without the source's annotations, those are
    `deferred` until a page is read. `lookups` are all that narrows the source, or None if that is more than lookups.
    """

    source: RowSource
    chosen: models.QuerySet
    order: Sequence[Any]
    deferred: bool = False
    lookups: Mapping[str, Any] | None = None

    @property
    def queryset(self) -> models.QuerySet:
        annotations = self.source.annotations
        return self.chosen.annotate(**annotations()) if self.deferred and annotations else self.chosen

    def count(self) -> int:
        tallied = self.source.tally(self.lookups) if self.source.tally and self.lookups is not None else None
        return self.chosen.count() if tallied is None else tallied

    def __getitem__(self, part: slice) -> list[Row]:
        source = self.source.but(order=self.order)
        if self.deferred and part.stop is not None:
            # Sorting comes first, so that only the page's rows are joined for their columns.
            if self.lookups == {} and not part.start:
                return self.source.named(source.select_first(part.stop))
            return self.source.named(source.select_among(self.chosen.values("pk")[part]))
        return self.source.named((source.select() if self.lookups == {} else source.tuples(self.queryset))[part])

    def for_union(self, names: Iterable[str], part: slice) -> models.QuerySet:
        """Build an unsorted query that has at least the rows that can be in that part of a union in the same order."""
        source = self.source.only(*names).but(order=self.order)
        if self.lookups != {}:
            return source.tuples(self.queryset.order_by())
        is_first_page = self.deferred and self.order and part.stop and not part.start
        return (source.select_first(part.stop) if is_first_page else source.select()).order_by()

    def iterator(self, chunk_size: int) -> Iterator[Row]:
        """Yield all rows from one query, so that a write meanwhile neither repeats a row nor drops one."""
        tuples = self.source.tuples(self.queryset).iterator(chunk_size)
        while chunk := list(islice(tuples, chunk_size)):
            yield from self.source.named(chunk)


@dataclass(frozen=True)
class UnionRows:
    """Several selections as one, for a paginator. The first's source names the columns and finishes the rows.

    The others must have the same names, and the order can use only those of the first's lookups that are selected.
    """

    first: QueryRows
    others: Sequence[QueryRows]

    @cached_property
    def _extra(self) -> list[int]:
        return [each.count() for each in self.others]

    def count(self) -> int:
        return self.first.count() + sum(self._extra)

    def __getitem__(self, part: slice) -> list[Row]:
        if not (filled := list(compress(self.others, self._extra))):
            return self.first[part]
        source = self.first.source
        own, *others = (each.for_union(source.paths, part) for each in (self.first, *filled))
        return source.named(own.union(*others, all=True).order_by(*self.first.order)[part])


class Calculated(Protocol):
    """A list of rows, or an object that calculates only the rows that it is asked for."""

    def __len__(self) -> int: ...

    def __getitem__(self, part: slice, /) -> list[Row]: ...


def this_minute() -> datetime:
    """Return the time without seconds. Times are typed to the minute, so they are compared to the minute."""
    return timezone.now().replace(second=0, microsecond=0)


def same(*names: str) -> dict[str, Any]:
    """Make the paths for fields whose public name is their own."""
    return {name: name for name in names}


def rough(name: str, path: str = "") -> dict[str, Any]:
    """Make the paths for a date that may be rough. A row then holds it as a `RoughDate` if it is."""
    return {name: path or name, name + SUFFIX: (path or name) + SUFFIX}


def _make_rough(rows: list[Row], name: str) -> None:
    precision = name + SUFFIX
    for row in rows:
        if row[name] is None:
            row[precision] = None
        elif row[precision] != "day":
            row[name] = RoughDate.around(row[name], row[precision])


def text(path: str) -> Coalesce:
    """Read text through a foreign key that may be empty, giving "" instead of None."""
    return Coalesce(path, models.Value(""), output_field=models.CharField())
