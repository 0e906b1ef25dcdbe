"""Reading the values that hold. Files are only ever added, so the order in which they come in cannot lose one.

For each interval and unit, the value with the highest status holds. Among equals the TSO's goes before a DSO's, and
then the later file before the earlier. A missing value replaces nothing.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
from django.db import models
from django.db.models.functions import Cast
from numpy.typing import NDArray

from core.database import chunks
from core.reuse import reuse
from formats.readings import MISSING, Unit
from metering.models import DayValues
from metering.packing import Layout, layout_of
from metering.spans import Span


@dataclass(frozen=True, slots=True)
class Layer:
    """The values of one unit. Each array has a row for each series and a column for each interval of the span."""

    values: NDArray[np.int64]  # in millionths
    status: NDArray[np.uint8]
    quality: NDArray[np.bytes_]
    delivery: NDArray[np.int32]
    by_tso: NDArray[np.bool_]

    @classmethod
    def empty(cls, shape: tuple[int, int]) -> "Layer":
        return cls(np.full(shape, MISSING), *(np.zeros(shape, kind) for kind in ("u1", "S2", "i4", "?")))

    @property
    def present(self) -> NDArray[np.bool_]:
        present: NDArray[np.bool_] = self.values != MISSING
        return present


@dataclass(frozen=True, slots=True)
class Grid:
    """The values of some series over a span, with a layer for each unit."""

    span: Span
    # For each series and day, whether a file has a row for it, even one without values.
    reported: NDArray[np.bool_]
    layers: dict[Unit, Layer] = field(default_factory=dict)

    def __getitem__(self, unit: Unit) -> Layer:
        return self.layers.get(unit) or Layer.empty((len(self.reported), self.span.size))

    def clear(self, row: int, days: NDArray[np.bool_]) -> None:
        """Remove these days of a series, as if no file had them."""
        intervals = np.repeat(days, self.span.lengths)
        self.reported[row, days] = False
        for layer in self.layers.values():
            layer.values[row, intervals], layer.quality[row, intervals] = MISSING, b""
            layer.status[row, intervals] = layer.delivery[row, intervals] = layer.by_tso[row, intervals] = 0


PRECEDENCE = "delivery__by_tso", "delivery__issued_at", "delivery_id", "id"


def day_rows(first: date, last: date, register: str, points: Iterable[int]) -> models.QuerySet:
    """Return the stored rows in order of precedence: of two values with the same status, the later one holds."""
    return reuse(_published_rows).filter(point__id__in=points, day__gte=first, day__lte=last, register=register)


def _published_rows() -> models.QuerySet:
    rows = DayValues.objects.filter(delivery__published=True)
    # These are fetched as text, because Django's conversions would take longer than the query.
    day = Cast("day", models.TextField())
    by_tso = models.Case(models.When(delivery__by_tso=True, then=models.Value("TSO")))
    return rows.order_by(*PRECEDENCE).values_list("point_id", day, "layout", "packed", "delivery_id", by_tso)


def read(
    series_of: Mapping[int, int],
    count: int,
    span: Span,
    register: str = "",
    *,
    tso_only: bool = False,
    bare: bool = False,
) -> Grid:
    """Read the values that hold. `series_of` maps a point's id to the one of the `count` series that it feeds.

    `bare` is quicker and enough for sums: it leaves out weights and calorific values, and where a value came from.
    """
    grid = Grid(span, np.zeros((count, span.day_count), bool))
    for points in _by_series(series_of):
        rows = list(day_rows(span.first, span.last, register, points))
        if rows := [row for row in rows if row[-1]] if tso_only else rows:
            _lay_rows(grid, series_of, rows, bare)
    return grid


def _by_series(series_of: Mapping[int, int]) -> list[list[int]]:
    """Split the points into groups that fit one query, and keep those of a series together."""
    points = defaultdict(list)
    for point, series in series_of.items():
        points[series].append(int(point))
    return [[point for own in group for point in own] for group in chunks(points.values(), 1_000)]


def _lay_rows(grid: Grid, series_of: Mapping[int, int], rows: list[Any], bare: bool) -> None:
    points, days, layouts, packed, deliveries, by_tso = zip(*rows, strict=True)
    series = np.array([series_of[point] for point in points])
    day = (np.array(days, "M8[D]") - np.datetime64(grid.span.first)).astype(np.int64)
    origin = np.array(deliveries, np.int32), np.array(by_tso, bool)
    grid.reported[series, day] = True

    # The n-th rows of all series and days do not overlap, so they are laid over the earlier ones in one go.
    numbers = {text: number for number, text in enumerate(set(layouts))}
    turns = _repeats(series * grid.span.day_count + day) * len(numbers) + [numbers[text] for text in layouts]
    for turn in np.unique(turns):
        taken = np.flatnonzero(turns == turn)
        layout = layout_of(layouts[taken[0]])
        records = layout.unpack([packed[row] for row in taken.tolist()])
        _lay_over(grid, layout, records, series[taken], day[taken], None if bare else [each[taken] for each in origin])


def _repeats(keys: NDArray[np.int64]) -> NDArray[np.int64]:
    """Count, for each key, how often it has come before."""
    order = np.argsort(keys, kind="stable")
    repeats = np.empty(len(keys), np.int64)
    repeats[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return repeats


def _lay_over(
    grid: Grid,
    layout: Layout,
    records: NDArray[np.void],
    series: NDArray[np.int64],
    day: NDArray[np.int64],
    origin: list[NDArray[Any]] | None,
) -> None:
    span, slots = grid.span, np.arange(grid.span.clock.slots)
    exists = slots < span.lengths[day, None]
    cells = ((series * span.size + span.day_starts[day])[:, None] + slots)[exists]
    status, traces = records["status"][exists], []
    if origin:
        traces = [records["quality"].view("u2")[exists], *(np.repeat(each, span.lengths[day]) for each in origin)]
    for unit in (each for each in layout.places if origin or each.is_measured):
        values = layout.millionths(records, unit)[exists]
        holds = values != MISSING
        if unit in grid.layers:
            holds &= status >= grid[unit].status.ravel()[cells]
        layer = grid.layers[unit] = grid[unit]
        taken = slice(None) if holds.all() else holds
        quality = layer.quality.view("u2")
        targets: list[np.ndarray] = [layer.values, layer.status, quality, layer.delivery, layer.by_tso]
        places = cells[taken]
        for target, new in zip(targets, (values, status, *traces), strict=False):
            target.ravel()[places] = new[taken]
