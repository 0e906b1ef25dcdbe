"""Lists of so many rows that sorting them all would take longer than the rest of the page."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.db.models import Q

from core.scope import current_viewer
from core.ui.listing import Listing
from core.ui.rows import QueryRows, Row, RowSource
from core.ui.selection import Selection

LONG = 2_000
LEADING = 500
# What the API asks for by default.
NOT_VOIDED = {"voided__exact": False}

Leading = Callable[[RowSource], Q | None]


def leading_rows(source: RowSource) -> Q | None:
    """Match the table's first rows in the source's order. For the TSO, the database reads just those by itself."""
    if current_viewer().is_tso:
        return None
    return Q(pk__in=source.model._base_manager.order_by(*source.order).values("pk")[:LEADING])


def leading_first(rows: Any, leading: Leading = leading_rows) -> Any:
    """Look for the first page among the `leading` rows, before sorting all that the viewer sees.

    `leading` must match every row up to some point in the source's order, and none after it. It only narrows the
    viewer's scope, so it may match other parties' rows.
    """
    if not isinstance(rows, QueryRows) or rows.order != rows.source.order or rows.lookups not in ({}, NOT_VOIDED):
        return rows
    return rows if (first := leading(rows.source)) is None else _LongRows(**vars(rows), leading=first)


@dataclass(frozen=True)
class LongListing(Listing):
    leading: Leading = leading_rows

    def _stored(self, selection: Selection) -> Any:
        return leading_first(super()._stored(selection), self.leading)


@dataclass(frozen=True)
class _LongRows(QueryRows):
    leading: Q = field(kw_only=True)

    @cached_property
    def _count(self) -> int:
        return super().count()

    def count(self) -> int:
        return self._count

    def __getitem__(self, part: slice) -> list[Row]:
        if not part.start and self._count >= LONG:
            first = QueryRows(self.source, self.chosen.filter(self.leading), self.order, self.deferred)[part]
            if len(first) == part.stop:
                return first
        return super().__getitem__(part)
