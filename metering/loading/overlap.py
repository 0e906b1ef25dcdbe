"""What a file does to the values on record, by the rule of `metering.values`. It sees what the sender sees."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.database import chunks
from formats.readings import MISSING, MOST_PLACES, Block, PeriodTotal
from metering import values
from metering.models import DayValues, Delivery, Point, Total
from metering.models.points import UNLINKED, Link
from metering.spans import Span

# How many intervals are compared at a time.
_CELLS = 200_000


class Obstacle(IntEnum):
    """Why a value does not hold."""

    HIGHER_STATUS = 1
    OF_THE_TSO = 2
    LATER_FILE = 3


@dataclass(slots=True)
class Overlap:
    """Counts intervals and period totals. `first_row` is where in the file each obstacle is first met.

    A value is news unless the same side has said the same in a file that is no older. One that does not hold is news
    too: the TSO's own account needs it, and so does an undone link.
    """

    has_news: bool = False
    replaced: int = 0
    changed: int = 0
    outranked: Counter[Obstacle] = field(default_factory=Counter)
    outranked_differing: Counter[Obstacle] = field(default_factory=Counter)
    first_row: dict[Obstacle, int] = field(default_factory=dict)

    def note(self, obstacle: Obstacle, count: int, differing: int, row: int) -> None:
        self.outranked[obstacle] += count
        self.outranked_differing[obstacle] += differing
        self.first_row[obstacle] = min(self.first_row.get(obstacle, row), row)


class Comparison:
    """The file's points by number, each with its link. A series is what one or more points feed."""

    def __init__(self, points: list[Point], links: list[Link | None], by_tso: bool, issued_at: datetime) -> None:
        self.result, self._by_tso, self._issued_at = Overlap(), by_tso, issued_at
        numbers: dict[Hashable, int] = {}
        targets = [link.target if link else point.name_key for point, link in zip(points, links, strict=True)]
        self.series = np.array([numbers.setdefault(target, len(numbers)) for target in targets], np.int64)
        self._series_of = {point.pk: numbers[each] for point, each in zip(points, targets, strict=True) if point.pk}
        for pk, *link in Point.objects.exclude(UNLINKED).values_list("pk", *Link._fields):
            if (number := numbers.get(Link(*link).target)) is not None:
                self._series_of[pk] = number

    def add_block(self, block: Block, points: NDArray[np.int64]) -> None:
        first, last = (date.fromordinal(day) for day in (block.days.min(), block.days.max()))
        series = self.series[points]
        if not (stored := self._with_days(first, last, set(series.tolist()))):
            self.result.has_news = True
            return
        rows_of: defaultdict[str, defaultdict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for row, (register, number) in enumerate(zip(block.registers, series.tolist(), strict=True)):
            if (register, number) in stored:
                rows_of[register][number].append(row)
            else:
                self.result.has_news = True
        size = max(_CELLS // (((last - first).days + 1) * block.clock.slots), 1)
        for register, own in rows_of.items():
            for group in chunks(sorted(own), size):
                rows = np.concatenate([own[number] for number in group])
                days = block.days[rows]
                span = Span(date.fromordinal(days.min()), date.fromordinal(days.max()), block.clock)
                feeding = {point: place for place, number in enumerate(group) for point in stored[register, number]}
                grid = values.read(feeding, len(group), span, register)
                self._compare(block, rows, np.searchsorted(group, series[rows]), grid)

    def _with_days(self, first: date, last: date, series: set[int]) -> dict[tuple[str, int], list[int]]:
        """The points that have anything in the period, by register and series."""
        days = DayValues._base_manager.filter(day__range=(first, last), delivery__published=True)
        stored = defaultdict(list)
        for ids in chunks(pk for pk, number in self._series_of.items() if number in series):
            for pk, register in days.filter(point__in=ids).values_list("point", "register").distinct():
                stored[register, self._series_of[pk]].append(pk)
        return stored

    def _compare(self, block: Block, rows: NDArray[Any], series: NDArray[Any], grid: values.Grid) -> None:
        span, result = grid.span, self.result
        day, slots = block.days[rows] - span.first.toordinal(), np.arange(block.clock.slots)
        exists = slots < span.lengths[day, None]
        cells = ((series * span.size + span.day_starts[day])[:, None] + slots)[exists]
        status, quality = block.status[rows][exists], block.quality[rows][exists]
        result.has_news |= not grid.reported[series, day].all()
        replaced, changed, lost_differs = (np.zeros(len(cells), bool) for _each in range(3))
        obstacles = np.zeros(len(cells), np.uint8)
        for unit, given in block.values.items():
            layer, new = grid[unit], given[rows][exists]
            old, old_status, old_quality, delivery, of_tso = (
                each.ravel()[cells]
                for each in (layer.values, layer.status, layer.quality, layer.delivery, layer.by_tso)
            )
            present = new != MISSING
            both = present & (old != MISSING)
            differs = old != np.where(present, new, 0) * 10 ** (MOST_PLACES - block.places[unit])
            is_later, is_earlier = self._issued(delivery)
            obstacle = both * self._obstacles(status, old_status, of_tso, is_later)
            holds = present & (obstacle == 0)
            is_new = differs | (status != old_status) | (quality != old_quality) | (of_tso != self._by_tso)
            result.has_news |= bool((present & (is_new | is_earlier)).any())
            replaced |= holds & both
            changed |= holds & both & differs
            lost_differs |= (obstacle != 0) & differs
            obstacles = np.where(obstacles == 0, obstacle, obstacles)
        result.replaced += int(replaced.sum())
        result.changed += int(changed.sum())
        lines = np.repeat(block.lines[rows], span.lengths[day])
        for each in Obstacle:
            if (met := obstacles == each).any():
                result.note(each, int(met.sum()), int((met & lost_differs).sum()), int(lines[met].min()))

    def _issued(self, deliveries: NDArray[Any]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Which of them were issued after this file, and which before it."""
        stored = Delivery._base_manager.values_list("pk", "issued_at")
        rows = [row for ids in chunks(np.unique(deliveries).tolist()) for row in stored.filter(pk__in=ids)]
        return (
            np.isin(deliveries, [pk for pk, issued_at in rows if issued_at > self._issued_at]),
            np.isin(deliveries, [pk for pk, issued_at in rows if issued_at < self._issued_at]),
        )

    def _obstacles(self, status: Any, old_status: Any, of_tso: Any, is_later: Any) -> NDArray[np.uint8]:
        rule = (
            (old_status != status, (old_status > status) * Obstacle.HIGHER_STATUS.value),
            (of_tso != self._by_tso, of_tso * Obstacle.OF_THE_TSO.value),
            (is_later, Obstacle.LATER_FILE.value),
        )
        return np.select([case for case, _outcome in rule], [outcome for _case, outcome in rule]).astype(np.uint8)

    def add_totals(self, totals: list[PeriodTotal], points: list[int]) -> None:
        if not totals:
            return
        result, held = self.result, dict(self._totals_on_record(totals))
        pairs = []
        for total, series in zip(totals, self.series[points].tolist(), strict=True):
            old = held.get((series, total.register, total.time_frame, total.start, total.end, total.unit))
            if _figures(total) == (None, None, None):
                result.has_news |= old is None
            elif old is None or _figures(old) == (None, None, None):
                result.has_news = True
            else:
                facts = total.status, old.status, old.delivery__by_tso, old.delivery__issued_at > self._issued_at
                pairs.append((total, old, facts))
        if not pairs:
            return
        obstacles = self._obstacles(*map(np.array, zip(*(facts for *_pair, facts in pairs), strict=True)))
        for (total, old, _facts), obstacle in zip(pairs, obstacles, strict=True):
            differs = _figures(total) != _figures(old)
            if obstacle:
                result.note(Obstacle(obstacle), 1, differs, total.line)
            else:
                result.replaced += 1
                result.changed += differs
            is_new = (old.status, old.quality, old.delivery__by_tso) != (total.status, total.quality, self._by_tso)
            result.has_news |= differs or is_new or old.delivery__issued_at < self._issued_at

    def _totals_on_record(self, totals: list[PeriodTotal]) -> Iterator[tuple[Hashable, Any]]:
        """The one that holds comes last."""
        starts = [total.start for total in totals]
        stored = Total.objects.filter(delivery__published=True, start__range=(min(starts), max(starts))).values_list(
            *("point", "register", "time_frame", "start", "end", "unit", "value", "index_start", "index_end"),
            *("status", "quality", "delivery__by_tso", "delivery__issued_at", "delivery", "pk"),
            named=True,
        )
        rows = [row for ids in chunks(self._series_of) for row in stored.filter(point__in=ids)]
        for row in sorted(rows, key=lambda row: (_figures(row) != (None, None, None), row.status, *row[-4:])):
            yield (self._series_of[row.point], *row[1:6]), row


def _figures(total: Any) -> tuple[Any, ...]:
    return total.value, total.index_start, total.index_end
