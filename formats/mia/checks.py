"""Checks on records that have been read: across their hours, and against each other."""

from collections.abc import Hashable, Iterable, Sequence
from datetime import date

import numpy as np

from common.faults import BadValue, Level
from common.gas_time import GAS
from common.messages import say
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.mia.layout import REFUSED, Hours
from formats.mia.records import Records
from formats.mia.scan import Flags, Ints
from formats.readings import MISSING


def last_of_each(keys: Sequence[Hashable], lines: Sequence[int], code: Code, faults: Faults) -> Sequence[int]:
    """Return the rows to keep. Of rows with one key the last is kept, with a warning ("Bijlage II", 1.6.1)."""
    if len(set(keys)) == len(keys):
        return range(len(keys))
    before: dict[Hashable, int] = {}
    for key, line in zip(keys, lines, strict=True):
        if key in before:
            faults.warn(overlap(before[key], code), line)
        before[key] = line
    return sorted({key: row for row, key in enumerate(keys)}.values())


def overlap(line: int, code: Code) -> BadValue:
    return BadValue(
        say("Line {line} is for the same point or combination, and time. This later one stands.", line=line), code
    )


def without_repeats(records: Records, points: Iterable[Hashable], faults: Faults) -> Records:
    keys = list(zip(points, records.periods, strict=True))
    return records.only(last_of_each(keys, records.lines.tolist(), Code.MEASURED_TWICE, faults))


def day_lengths(records: Records) -> Ints:
    days, day_of_row = np.unique(records.days, return_inverse=True)
    return np.array([GAS.length(date.fromordinal(day)) for day in days.tolist()], np.int64)[day_of_row]


def check_hours(records: Records, faults: Faults, may_be_empty: Flags | bool = False) -> None:
    """Check that every hour of the day has a value, and no other hour has. Refused values become `MISSING`."""
    in_day = np.arange(next(iter(records.hours)).slots) < day_lengths(records)[:, None]
    needed = in_day & np.logical_not(may_be_empty)
    empty = BadValue(say("The field is empty."), Code.EMPTY_FIELD)
    beyond = BadValue(say("This gas day has no such hour."), Code.VALUE)
    for field, values in records.hours.items():
        refuse(records, field, needed & (values == MISSING), empty, faults)
        refuse(records, field, ~in_day & (values > REFUSED), beyond, faults)
        values[values == REFUSED] = MISSING


def refuse(
    records: Records, field: Hours, where: Flags, cause: BadValue, faults: Faults, level: Level = "error"
) -> None:
    if where.any():
        for row in np.flatnonzero(where.any(axis=1)):
            for hour in np.flatnonzero(where[row]).tolist():
                faults.add(cause, "value", int(records.lines[row]), field.column(hour), level)
        records.hours[field][where] = MISSING
