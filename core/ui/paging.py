"""A list's pages from kept SQL. Most requests are for the same few, and building one takes longer than running it."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Protocol

from django.db import models
from django.utils.hashable import make_hashable

from core.ui.rows import Row, RowSource, this_minute
from core.ui.selection import Selection
from core.ui.statement import Statement


class Calculated(Protocol):
    """A list of rows, or something that makes only those that it is asked for."""

    def __len__(self) -> int: ...

    def __getitem__(self, part: slice, /) -> list[Row]: ...


def among(rows: Calculated, selection: Selection) -> Calculated:
    return selection.of_rows(rows[:]) if selection.words or selection.conditions or selection.sort else rows


@dataclass(frozen=True)
class Pages:
    """A selection of a source's rows, for a paginator. Two with the same `key` make the same queries."""

    source: RowSource = field(compare=False)
    selection: Selection = field(compare=False)
    key: Hashable

    @classmethod
    def of(cls, source: RowSource, selection: Selection) -> "Pages":
        # As it holds on to its source, no other can take that id.
        rows = id(source), source.model.objects.scope(), source.where and source.where()
        chosen = selection.search, selection.words, selection.conditions, selection.sort, selection.descending
        return cls(source, selection, (rows, source.annotations and this_minute(), make_hashable(chosen)))

    def count(self) -> int:
        return _all(self).count()

    def __getitem__(self, part: slice) -> list[Row]:
        return self.source.named(_part(self, part.start, part.stop).run())


@lru_cache(maxsize=128)
def _all(pages: Pages) -> Statement:
    return Statement(pages.selection.of_queryset(pages.source).order_by().values_list(models.Value(1)))


@lru_cache(maxsize=128)
def _part(pages: Pages, start: int | None, stop: int | None) -> Statement:
    source = pages.source
    found = pages.selection.of_queryset(source)
    if stop is None or source.where or source.annotations:
        return Statement(source.tuples(found)[start:stop])
    # Rows are sorted first, and only those of the page are joined for their columns. The subquery has the scope.
    shown = source.model._base_manager.filter(pk__in=found.values("pk")[start:stop])
    return Statement(source.tuples(shown.order_by(*found.query.order_by)))
