"""Turns an allocation's lines, from a file of either edition, into a month's series."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from common.faults import BadValue
from common.gas_time import month_of
from common.messages import say
from formats.mia.codes import Code
from market.allocation.figures import Key
from market.allocation.importers.base import Objection, Part
from market.allocation.models import Seat
from market.masterdata.checks import MasterData
from market.masterdata.periods import Period
from market.masterdata.queries import activity


class Line(NamedTuple):
    """One line of an allocation. `values` are hundredths of a kWh, one for each hour of the day."""

    row: int
    gos: str
    day: date
    key: Key
    values: Sequence[int]
    number: str
    grf_version: int | None = None


def by_month(lines: Iterable[Line]) -> dict[tuple[str, date], list[Line]]:
    grouped = defaultdict(list)
    for line in lines:
        grouped[line.gos, month_of(line.day)].append(line)
    return grouped


@dataclass(frozen=True)
class SeriesReader:
    """Reads one part's lines. `columns` are the file's names for the GOS, the shipper and the version."""

    lines: Sequence[Line]
    columns: tuple[str, str, str]
    malformed: Sequence[Objection] = ()

    def __call__(self, part: Part, master_data: MasterData, seat: Seat) -> list[Objection]:
        """Fill in the part's series, and return the objections.

        Lines of one series and day add up, because MIA 2.1 has one for each switching category.
        """
        if self.malformed:
            return list(self.malformed)
        span = seat.month.span
        part.series = defaultdict(lambda: [0] * span.size)
        for line in self.lines:
            series, start = part.series[line.key], int(span.day_starts[line.day.day - 1])
            for hour, value in enumerate(line.values, start):
                series[hour] += value
        first_of_each = {
            (each.cause.code, each.column, what): each for what, each in reversed([*self._wrong(master_data, seat)])
        }
        return sorted([*first_of_each.values(), *self._gaps(seat)], key=lambda each: each.row)

    def _wrong(self, master_data: MasterData, seat: Seat) -> Iterator[tuple[str, Objection]]:
        """Yield each objection with its subject, so that an unknown shipper is reported once and not for every day."""
        gos_column, shipper_column, version_column = self.columns
        for day, line in sorted({line.day: line for line in reversed(self.lines)}.items()):
            try:
                master_data.gos(line.gos, day, day)
            except BadValue as cause:
                yield "", Objection(cause, line.row, gos_column)
        for line in self.lines:
            try:
                master_data.shipper(line.key.shipper, seat.month.gos, line.day, line.day)
            except BadValue as cause:
                yield line.key.shipper, Objection(cause, line.row, shipper_column)
            if line.number != self.lines[0].number:
                message = say("All lines of a GOS and month must have the same version.")
                yield "", Objection(BadValue(message, Code.ALLOCATION_VERSION), line.row, version_column)

    def _gaps(self, seat: Seat) -> Iterator[Objection]:
        """Object to a day without any line.

        Shippers come and go, but an empty day means that the file was cut short.
        """
        given = [Period(day, day) for day in {line.day for line in self.lines}]
        own = activity(gos=seat.month.gos_id).get((seat.month.gos_id, seat.dso_id), [])
        for period in filter(None, map(Period.of_month(seat.month.month).shared_with, own)):
            if gaps := period.without(given):
                message = say("No line has gas day {day}. An allocation covers the whole month.", day=gaps[0].first)
                yield Objection(BadValue(message, Code.TIME), self.lines[-1].row)
