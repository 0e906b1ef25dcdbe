"""Which value holds. Files are only ever added, so the order in which they come in cannot lose one.

For each interval and unit, the value with the highest status holds. Among equals the TSO's goes before a DSO's, and
then the later file before the earlier. A missing value replaces nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.readings import MISSING, Unit
from metering.models import DayValues
from metering.packing import layout_of
from metering.spans import Span
from parties.database import chunks


@dataclass(frozen=True, slots=True)
class Layer:
    """One unit. Each array has a row for each series and a column for each interval of the span."""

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
    span: Span
    # For each series and day, whether a file has a row for it, be that one without values.
    reported: NDArray[np.bool_]
    layers: dict[Unit, Layer] = field(default_factory=dict)

    def __getitem__(self, unit: Unit) -> Layer:
        return self.layers.get(unit) or Layer.empty((len(self.reported), self.span.size))


def read(series_of: Mapping[int, int], count: int, span: Span, register: str = "", *, tso_only: bool = False) -> Grid:
    """`series_of` gives, by a point's id, which of the `count` series it feeds."""
    rows = DayValues.objects.filter(day__range=(span.first, span.last), register=register, delivery__published=True)
    if tso_only:
        rows = rows.filter(delivery__by_tso=True)
    rows = rows.order_by("delivery__by_tso", "delivery__issued_at", "delivery_id", "id")
    columns = "point_id", "day", "layout", "packed", "delivery_id", "delivery__by_tso"

    # The n-th rows of all series and days do not overlap, so they are laid over the earlier ones in one go.
    depth: Counter[tuple[int, int]] = Counter()
    rounds: defaultdict[tuple[int, str], list[tuple[Any, ...]]] = defaultdict(list)
    for points in _by_series(series_of):
        for point, day, layout, *rest in rows.filter(point__in=points).values_list(*columns):
            place = series_of[point], (day - span.first).days
            rounds[depth[place], layout].append((*place, *rest))
            depth[place] += 1
    grid = Grid(span, np.zeros((count, len(span.days)), bool))
    for turn in sorted(rounds):
        _lay_over(grid, turn[1], rounds[turn])
    return grid


def _by_series(series_of: Mapping[int, int]) -> list[list[int]]:
    """The points in groups that fit one statement, with those of a series together."""
    points = defaultdict(list)
    for point, series in series_of.items():
        points[series].append(point)
    return [[point for own in group for point in own] for group in chunks(points.values(), 1_000)]


def _lay_over(grid: Grid, text: str, rows: list[tuple[Any, ...]]) -> None:
    series, days, packed, deliveries, by_tso = zip(*rows, strict=True)
    layout, span, day = layout_of(text), grid.span, np.array(days)
    records = layout.unpack(packed)
    grid.reported[series, day] = True
    slots = np.arange(span.clock.slots)
    exists = slots < span.lengths[day, None]
    cells = ((np.array(series) * span.size + span.day_starts[day])[:, None] + slots)[exists]
    status, quality = records["status"][exists], records["quality"][exists]
    origin = np.repeat(deliveries, span.lengths[day]), np.repeat(by_tso, span.lengths[day])
    for unit in layout.places:
        layer = grid.layers[unit] = grid[unit]
        values = layout.millionths(records, unit)[exists]
        holds = (values != MISSING) & (status >= layer.status.ravel()[cells])
        targets, taken = (layer.values, layer.status, layer.quality, layer.delivery, layer.by_tso), cells[holds]
        for target, new in zip(targets, (values, status, quality, *origin), strict=True):
            target.ravel()[taken] = new[holds]
