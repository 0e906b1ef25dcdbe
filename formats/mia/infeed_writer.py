"""Writes Infeed-GCV exactly as the contract has it, or refuses."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Self

from common.faults import Refused
from common.gas_time import GAS
from common.messages import say
from formats.mia.envelope import write_envelope
from formats.mia.gas_days import period_of
from formats.mia.header import Header
from formats.mia.infeed import LAYOUT
from formats.readings import PointName

Amount = Decimal | int
_CENT = Decimal("0.01")


@dataclass(frozen=True, slots=True)
class LineDay:
    """Each series has a value for every hour of the gas day. With status 0, no data, it may have none."""

    point: PointName
    day: date
    volume: Sequence[Amount] = ()  # multiplied by the weight, as the energy is
    gcv: Sequence[Amount] = ()
    energy: Sequence[Amount] = ()
    weight: Sequence[Amount] = ()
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
        """From what the meter counted: applies the weight, and works out the energy. One figure holds for all hours."""
        gcvs, weights = (each if isinstance(each, Sequence) else [each] * len(volume) for each in (gcv, weight))
        weighted = _products(volume, weights)
        return cls(point, day, weighted, gcvs, _products(weighted, gcvs), weights, status)


def _products(values: Sequence[Amount], factors: Sequence[Amount]) -> list[Decimal]:
    pairs = zip(values, factors, strict=True)
    return [Decimal(value * factor).quantize(_CENT, ROUND_HALF_UP) for value, factor in pairs]


def write_infeed(header: Header, rows: Iterable[LineDay]) -> bytes:
    """Raises `Refused`, naming the row from 1 and the field."""
    records: dict[tuple[str, date], str] = {}
    for number, row in enumerate(rows, 1):
        try:
            if (row.point.ean, row.day) in records:
                raise Refused.because(say("This line and gas day come twice."))
            records[row.point.ean, row.day] = _record(row)
        except Refused as refusal:
            raise Refused(replace(each, place=replace(each.place, row=number)) for each in refusal.faults) from None
    return write_envelope(LAYOUT.subject, header, list(records.values()))


def _record(row: LineDay) -> str:
    point, hours = row.point, GAS.length(row.day)
    series = (row.volume, row.gcv, row.energy, row.weight)
    if any(len(each) != hours and (len(each) or row.status) for each in series):
        raise Refused.because(
            say("The gas day {day} needs a value for each of its {hours} hours.", day=row.day, hours=hours)
        )
    if not row.status and any((*row.volume, *row.energy)):
        raise Refused.because(say("A line with the status “no data” cannot have a flow."), "STATUS")
    values = (*period_of(row.day), point.gos, point.station, point.ean, point.node, point.line, *series, row.status)
    return LAYOUT.write(dict(zip(LAYOUT.starts, values, strict=True)))
