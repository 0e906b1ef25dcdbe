"""Summarises a metering file for `citygate inspect`."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal, localcontext

import numpy as np

from common.dates import BELGIUM
from common.gas_time import FILE_TIME
from formats.readings.content import MISSING, Block, Readings


@dataclass(frozen=True, slots=True)
class Summary:
    """A file's type, size, totals and period.

    `first` and `last` are the starts of the first and the last interval that has a value, in the file's time.
    """

    type: str
    records: int = 0
    totals: dict[str, Decimal] = field(default_factory=dict)  # a unit without any value is left out
    first: datetime | None = None
    last: datetime | None = None


def summarise(readings: Readings) -> Summary:
    totals: dict[str, Decimal] = {}
    first = last = None
    with localcontext(prec=60):
        for unit, total, earliest, latest in _parts(readings):
            totals[unit] = totals.get(unit, 0) + total
            first, last = min(first or earliest, earliest), max(last or latest, latest)
    zone = BELGIUM if readings.type.startswith("table/") else FILE_TIME
    first, last = (moment and moment.astimezone(zone) for moment in (first, last))
    return Summary(readings.type, readings.records, dict(sorted(totals.items())), first, last)


def _parts(readings: Readings) -> Iterator[tuple[str, Decimal, datetime, datetime]]:
    for block in readings.blocks:
        yield from _of_block(block)
    own = [period for period in readings.totals if not period.register and period.value is not None]
    # A total over all hours already holds the other time frames of its period.
    whole = {(each.point.ean, each.unit, each.start, each.end) for each in own if each.time_frame == "TH"}
    for period in own:
        is_part = period.time_frame != "TH" and (period.point.ean, period.unit, period.start, period.end) in whole
        if period.value is not None and not is_part:
            # In a fixed offset, since two moments of one zone compare by their clock time.
            start = period.start.astimezone(FILE_TIME)
            yield period.unit.value, period.value, start, start


def _of_block(block: Block) -> Iterator[tuple[str, Decimal, datetime, datetime]]:
    others = np.flatnonzero(list(map(bool, block.registers)))
    for unit, values in block.values.items():
        if not unit.is_measured:
            continue
        present = values != MISSING
        present[others] = False
        days = block.days[present.any(axis=1)]
        if not len(days):
            continue
        # A row's sum fits 64 bits; that of all rows may not.
        total = sum(values.sum(axis=1, where=present).tolist())
        first, last = (
            block.clock.start_of(
                date.fromordinal(day), int(np.flatnonzero(present[block.days == day].any(axis=0))[end]) + 1
            )
            for day, end in ((days.min(), 0), (days.max(), -1))
        )
        yield unit.value, Decimal(total).scaleb(-block.places[unit]), first, last
