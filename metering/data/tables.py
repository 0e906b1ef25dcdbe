"""A period as rows, for the page, the exports and the API."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from common.gas_time import GAS, Clock, last_of_month
from common.messages import Message, say
from core.ui.rows import Row
from formats.readings import Status, Unit
from metering.data.origins import origins, word_for
from metering.data.periods import By, Kind, Period
from metering.data.quantities import QUANTITIES
from metering.data.series import Series, SubjectValues
from metering.data.subjects import Subject, SubjectKind
from metering.data.sums import Sums

_STATUSES = list(Status)


class Table:
    """A period's rows as a lazy sequence for a paginator. A slice reads only the days that it needs."""

    def __init__(self, subject: Subject, period: Period) -> None:
        self.subject, self.period = subject, period

    def __len__(self) -> int:
        return len(self.period.edges) - 1

    def __getitem__(self, part: slice) -> list[Row]:
        start, stop, _step = part.indices(len(self))
        span, edges = self.period.span, self.period.edges
        begins = span.start_of(int(edges[start]))
        days = self.period.between(span.clock.day_of(begins), span.clock.day_of(span.start_of(int(edges[stop]) - 1)))
        skipped = int(days.edges.searchsorted(days.span.index(begins)))
        return rows_of(SubjectValues(self.subject, days, bare=True).whole, days, slice(skipped, skipped + stop - start))


def rows_of(series: Series, period: Period, part: slice = slice(None)) -> list[Row]:
    sums = Sums(series, period.edges)
    columns: dict[str, list[Any]] = {QUANTITIES[unit].name: sums.exact(unit)[part] for unit in sums.units}
    columns |= {
        "status": [_STATUSES[each] for each in sums.status[part].tolist()],
        "intervals": sums.sizes[part].tolist(),
        "missing": sums.missing[part].tolist(),
        "partial": sums.partial[part].tolist(),
        "corrected": sums.corrected[part].tolist(),
    }
    if period.is_finest and not series.total:
        columns |= _provenance(series, part)
    blank = dict.fromkeys(["words", "files"], ()) | dict.fromkeys(each.name for each in QUANTITIES.values())
    return [
        {**blank, "values": period.values or Kind.MEASURED, **when, **dict(zip(columns, cells, strict=True))}
        for when, *cells in zip(_times(period, part), *columns.values(), strict=True)
    ]


def _times(period: Period, part: slice) -> Iterator[Row]:
    span, edges = period.span, period.edges
    starts, ends = edges[:-1][part], edges[1:][part]
    first, last = (span.day_starts.searchsorted(each, "right") - 1 for each in (starts, ends - 1))
    numbers = (starts - span.day_starts[first]) // (ends - starts) + 1
    zero, step, days, numbered = span.start_of(0), span.clock.interval, span.days, period.is_within_days
    for start, end, day, last_day, number in zip(
        *(each.tolist() for each in (starts, ends, first, last, numbers)), strict=True
    ):
        yield {
            "start": zero + start * step,
            "end": zero + end * step,
            "day": days[day],
            "last_day": days[last_day],
            "number": number if numbered else None,
        }


def _provenance(series: Series, part: slice) -> dict[str, list[Any]]:
    """Return the files and status words of each interval. Its figures can come from different files."""
    layers, row = series.grid.layers.values(), series.rows[0]
    if not layers:
        return {}
    deliveries = list(zip(*(layer.delivery[row, part].tolist() for layer in layers), strict=True))
    qualities = list(zip(*(layer.quality[row, part].tolist() for layer in layers), strict=True))
    known = origins(pk for each in set(deliveries) for pk in each)
    files = {each: [known[pk] for pk in dict.fromkeys(each) if pk] for each in set(deliveries)}
    words = {each: [word_for(code.decode()) for code in dict.fromkeys(each) if code] for each in set(qualities)}
    return {"files": [files[each] for each in deliveries], "words": [words[each] for each in qualities]}


def displayed_units(subject: Subject, period: Period, rows: list[Row]) -> list[Unit]:
    usual = {Unit.D90, Unit.GCV, Unit.KWH} if subject.topology else {Unit.KWH}
    if subject.kind is SubjectKind.LINE and period.is_finest:
        usual.add(Unit.WEIGHT)
    return [
        unit for unit, each in QUANTITIES.items() if unit in usual or any(row[each.name] is not None for row in rows)
    ]


def shortfalls(intervals: int, missing: int, partial: int, clock: Clock) -> list[Message]:
    """Describe what an incomplete sum lacks."""
    messages = []
    if 0 < missing < intervals:
        counts = {"missing": Decimal(missing), "all": Decimal(intervals)}
        hours, quarters = (
            say("Lacks {missing} of {all} hours", **counts),
            say("Lacks {missing} of {all} quarter-hours", **counts),
        )
        messages.append(hours if clock == GAS else quarters)
    if partial and intervals == 1:
        messages.append(say("Lacks a line"))
    elif partial:
        messages.append(say("Lacks a line in {some} of {all} hours", some=Decimal(partial), all=Decimal(intervals)))
    return messages


def notes(row: Row, period: Period) -> list[Message]:
    messages = shortfalls(row["intervals"], row["missing"], row["partial"], period.span.clock)
    if period.by is By.MONTH and (row["day"].day > 1 or row["last_day"] < last_of_month(row["day"])):
        messages.append(say("Only days {first} to {last} of the month", first=row["day"].day, last=row["last_day"].day))
    return messages
