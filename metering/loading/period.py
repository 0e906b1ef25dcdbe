"""Values are of the past. One that is dated otherwise is a slip, and would stretch every chart and every year's sum."""

from dataclasses import replace
from datetime import date, timedelta
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from common.faults import Fault, Place
from common.messages import say
from formats.readings import MISSING, Block, Readings
from formats.tables import limits

EARLIEST = date(1990, 1, 1)


def within_reach(readings: Readings, file: str, today: date) -> Readings:
    """Without the rows before 1990 or after tomorrow. Only those that have a value get a fault."""
    first, last = EARLIEST.toordinal(), (today + timedelta(1)).toordinal()
    blocks, totals = [], []
    refused: list[tuple[int, int]] = []
    for block in readings.blocks:
        inside = (block.days >= first) & (block.days <= last)
        if not inside.all():
            lost = ~inside & np.any([(values != MISSING).any(axis=1) for values in block.values.values()], axis=0)
            refused += zip(block.lines[lost].tolist(), block.days[lost].tolist(), strict=True)
        if inside.any():
            blocks.append(block if inside.all() else only_rows(block, inside))
    for total in readings.totals:
        if first <= (day := total.start.toordinal()) <= last:
            totals.append(total)
        else:
            refused.append((total.line, day))
    faults = list(readings.faults)
    for line, day in sorted(refused)[: limits.FAULTS_PER_COLUMN]:
        message = say(
            "{date} is in the future or before {year}. The row is not loaded.",
            year=EARLIEST.year,
            date=date.fromordinal(day),
        )
        faults.append(Fault(message, Place(file, row=line)))
    return replace(readings, blocks=blocks, totals=totals, faults=faults)


def only_rows(block: Block, rows: NDArray[np.bool_]) -> Block:
    return replace(
        block,
        points=list(compress(block.points, rows)),
        registers=list(compress(block.registers, rows)),
        days=block.days[rows],
        lines=block.lines[rows],
        values={unit: values[rows] for unit, values in block.values.items()},
        status=block.status[rows],
        quality=block.quality[rows],
    )
