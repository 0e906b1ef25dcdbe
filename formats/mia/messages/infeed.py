"""Infeed-GCV (6.13) as records."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, Self

from common.faults import BadValue
from common.messages import say
from formats.mia.codes import Code
from formats.mia.header import Header
from formats.mia.infeed import LAYOUT, accepted
from formats.mia.messages.records import Record
from formats.mia.messages.rules import each_line, no_repeats
from formats.mia.messages.spec import MessageSpec
from formats.readings import PointName

Amount = Decimal | int
_CENT = Decimal("0.01")
_SERIES = ("volume", "gcv", "energy", "weight")


@dataclass(frozen=True, slots=True)
class LineDay(Record):
    """One meter line's values for one gas day.

    Each series has an amount, not scaled, for every hour of the gas day. With status 0, no data, it is empty.
    """

    point: PointName
    day: date
    volume: Sequence[Amount | None] = ()  # multiplied by the weight, as the energy is
    gcv: Sequence[Amount | None] = ()
    energy: Sequence[Amount | None] = ()
    weight: Sequence[Amount | None] = ()
    status: int = 0

    @classmethod
    def measured(
        cls,
        point: PointName,
        day: date,
        volume: Sequence[Amount],
        gcv: Amount | Sequence[Amount],
        weight: Amount | Sequence[Amount] = 1,
        status: int = 3,
    ) -> Self:
        """Build a record from what the meter counted, applying the weight and working out the energy.

        A single `gcv` or `weight` holds for all hours.
        """
        gcvs, weights = (each if isinstance(each, Sequence) else [each] * len(volume) for each in (gcv, weight))
        weighted = _products(volume, weights)
        return cls(point, day, weighted, gcvs, _products(weighted, gcvs), weights, status)


def _products(values: Sequence[Amount], factors: Sequence[Amount]) -> list[Decimal]:
    pairs = zip(values, factors, strict=True)
    return [Decimal(value * factor).quantize(_CENT, ROUND_HALF_UP) for value, factor in pairs]


def _line_day(day: date, status: str, line: int, **values: Any) -> LineDay:
    point = PointName(**{name.removeprefix("point."): values[name] for name in values if name not in _SERIES})
    series = {name: values[name] for name in _SERIES if status != "0"}
    return LineDay(point, day, **series, status=int(status), line=line)


def _against_status(row: LineDay, header: Header) -> BadValue | None:
    if not row.status and any((*row.volume, *row.energy)):
        return BadValue(say("A line with the status “no data” cannot have a flow."), Code.QUALITY)
    if row.status and any(not series or None in series for series in (row.volume, row.gcv, row.energy, row.weight)):
        return BadValue(say("Only a line with the status “no data” can lack values."), Code.EMPTY_FIELD)
    return None


INFEED = MessageSpec(
    LAYOUT,
    _line_day,
    accepted=accepted,
    strict=(each_line("STATUS", _against_status), no_repeats("point.ean day", Code.MEASURED_TWICE)),
)
