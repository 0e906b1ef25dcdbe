"""Rows as plain dicts under their public names: what lists, the API and exports are made from."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any

from django.db import models
from django.db.models.functions import Coalesce
from django.utils import timezone

Row = dict[str, Any]


@dataclass(frozen=True)
class RowSource:
    """`paths` maps each name to an ORM lookup. `finish` may complete the fetched rows in place.

    `annotations` gives calculated fields that lookups, filters and the order can name, such as a status as of
    `this_minute`. They are kept until the next one.
    """

    model: Any
    paths: Mapping[str, Any]
    order: tuple[Any, ...] = ()
    finish: Callable[[list[Row]], None] | None = None
    where: Callable[[], models.Q] | None = None
    annotations: Callable[[], Mapping[str, Any]] | None = None
    _prepared: dict[Hashable, tuple[Any, models.QuerySet]] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    def queryset(self) -> models.QuerySet:
        """Through the model's default manager, and so in the viewer's scope."""
        return self._kept("all", lambda everything: everything).all()

    def tuples(self, queryset: models.QuerySet) -> models.QuerySet:
        return queryset.values_list(*self.paths.values())

    def named(self, tuples: Iterable[Any]) -> list[Row]:
        names = tuple(self.paths)
        rows = [dict(zip(names, values, strict=True)) for values in tuples]
        if self.finish:
            self.finish(rows)
        return rows

    def rows(self, *conditions: models.Q, limit: int | None = None, **lookups: Any) -> list[Row]:
        return self.named(self.select(*conditions, **lookups)[:limit])

    def select(self, *conditions: models.Q, **lookups: Any) -> models.QuerySet:
        """The query behind `rows`, for a union with that of a source that has the same names in the same order."""
        ordered = self._kept("rows", lambda everything: self.tuples(everything.order_by(*self.order)))
        return ordered.filter(*conditions, **lookups)

    def _kept(self, name: str, shape: Callable[[models.QuerySet], models.QuerySet]) -> models.QuerySet:
        """Per scope, and never run itself: the ORM takes longer to build a query than the database to run it."""
        key, where = (name, self.model.objects.scope()), self.where() if self.where else None
        made_for = where, this_minute() if self.annotations else None
        if (kept := self._prepared.get(key)) is None or kept[0] != made_for:
            everything = self.model.objects.annotate(**self.annotations() if self.annotations else {})
            kept = self._prepared[key] = made_for, shape(everything.filter(where or models.Q()))
        return kept[1]

    def but(self, **changes: Any) -> "RowSource":
        return replace(self, **changes)

    def only(self, *names: str) -> "RowSource":
        return replace(self, paths={name: self.paths[name] for name in names})

    def plus(self, **paths: Any) -> "RowSource":
        return replace(self, paths={**self.paths, **paths})


@dataclass(frozen=True)
class QueryRows:
    """A selection of a source's rows, for a paginator. It is counted without the joins that only its columns need."""

    source: RowSource
    queryset: models.QuerySet

    def count(self) -> int:
        return self.queryset.count()

    def __getitem__(self, part: slice) -> list[Row]:
        return self.source.named(self.source.tuples(self.queryset)[part])


@dataclass(frozen=True)
class UnionRows:
    """Two selections as one, for a paginator. The first's source names the columns and finishes the rows.

    The second's must have the same names, and `order` can use only those of the first's lookups that are selected.
    """

    first: QueryRows
    second: QueryRows
    order: Sequence[Any]

    @cached_property
    def _extra(self) -> int:
        return self.second.count()

    def count(self) -> int:
        return self.first.count() + self._extra

    def __getitem__(self, part: slice) -> list[Row]:
        if not self._extra:
            return self.first[part]
        source = self.first.source
        own = source.tuples(self.first.queryset.order_by())
        others = self.second.source.only(*source.paths).tuples(self.second.queryset.order_by())
        return source.named(own.union(others, all=True).order_by(*self.order)[part])


def this_minute() -> datetime:
    """Times are typed to the minute, so they are compared to the minute."""
    return timezone.now().replace(second=0, microsecond=0)


def same(*names: str) -> dict[str, Any]:
    """Paths for fields whose public name is their own."""
    return {name: name for name in names}


def text(path: str) -> Coalesce:
    """Text behind a foreign key that may be empty: "" then, as for any other text."""
    return Coalesce(path, models.Value(""), output_field=models.CharField())
