"""Checks on records that have been read: across their hours, and against each other."""

from collections.abc import Hashable, Iterable
from datetime import date

import numpy as np

from common.faults import BadValue, Level
from common.gas_time import GAS
from common.messages import say
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.mia.layout import REFUSED, Hours
from formats.mia.records import Records
from formats.mia.scan import Flags
from formats.readings import MISSING


def without_repeats(records: Records, points: Iterable[Hashable], faults: Faults) -> Records:
    """Of two records for one point and day the last stands, with a warning: so says "Bijlage II" at 1.6.1."""
    keys = list(zip(points, records.days.tolist(), strict=True))
    last = {key: row for row, key in enumerate(keys)}
    if len(last) == len(keys):
        return records
    before: dict[Hashable, int] = {}
    for key, line in zip(keys, records.lines.tolist(), strict=True):
        if key in before:
            message = say("Line {line} is for the same point and gas day. This later one stands.", line=before[key])
            faults.warn(BadValue(message, Code.MEASURED_TWICE), line)
        before[key] = line
    return records.only(sorted(last.values()))


def check_hours(records: Records, faults: Faults, may_be_empty: Flags) -> None:
    """Every hour of the day has a value, and no other hour has. Whatever is refused becomes `MISSING`."""
    days, day_of_row = np.unique(records.days, return_inverse=True)
    lengths = np.array([GAS.length(date.fromordinal(day)) for day in days.tolist()], np.int64)[day_of_row]
    in_day = np.arange(GAS.slots) < lengths[:, None]
    needed = in_day & ~may_be_empty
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
