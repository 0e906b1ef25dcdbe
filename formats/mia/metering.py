"""HMETERING and DMETERING: a DSO's hourly energy per access point or local production, by the hour or by the day."""

from dataclasses import dataclass

import numpy as np

from common.faults import BadValue
from common.gas_time import GAS
from common.messages import Message, say
from formats.mia.checks import check_hours, refuse, without_repeats
from formats.mia.codes import Code
from formats.mia.envelope import Envelope
from formats.mia.faults import Faults
from formats.mia.field_types import Choice, Ean, Moment, Text
from formats.mia.layout import Field, Hours, Layout
from formats.mia.numbers import Number
from formats.mia.periods import ONE_HOUR, one_day
from formats.mia.records import RecordReader, Records
from formats.mia.scan import Ints
from formats.readings import MISSING, Block, PointName, Status, Unit

_CODES = {"H": Status.RAW, "M": Status.RAW, "V": Status.VALIDATED, "E": Status.NO_DATA, "?": Status.NO_DATA}
_CODE = Choice(tuple(_CODES), Code.UNKNOWN_QUALITY)
_UNCERTAIN = _CODE.to_int("?")
_REGISTERS = {"A+": "", "A-": "injection"}


def _fields(slots: int) -> tuple[Field | Hours, ...]:
    return (
        Field("CLIENT-PRODUCTION", Ean(), "point"),
        Field("ENERGY DIRECTION", Choice(tuple(_REGISTERS)), "direction"),
        Field("UNIT", Choice(("KWH",))),
        Hours("VALUE", Number(2), "energy", step=4, slots=slots, optional=True),
        Hours("QUALITY", _CODE, "quality", step=4, slots=slots),
        Field("INTERVAL", Choice(("1",))),
        Field("FREE TEXT", Text(), "remark", optional=True),
        Field("SERIAL NUMBER", Text(), "serial", optional=True),
        Field("CHANNEL NUMBER", Text(), "channel", optional=True),
    )


@dataclass(frozen=True)
class Metering:
    layout: Layout
    refused: dict[str, Message]  # the qualities under which a value does not count

    def accepted(self, envelope: Envelope, faults: Faults) -> Records:
        """Read and check the records. An hour whose value is refused gets the quality `?`."""
        point = self.layout.starts["CLIENT-PRODUCTION"]
        # The contract has sub-meters ignored, without a fault.
        records = RecordReader(self.layout, envelope, faults).read(lambda cells: cells[point].upper().startswith("SUB"))
        records = without_repeats(records, records.names, faults)
        (_, values), (quality, codes) = records.hours.items()
        uncounted = {code: codes == _CODE.to_int(code) for code in self.refused}
        check_hours(records, faults, may_be_empty=uncounted["E"] | uncounted["?"])
        for code, where in uncounted.items():
            cause = BadValue(self.refused[code], Code.QUALITY)
            refuse(records, quality, where & (codes != MISSING), cause, faults, "warning" if code == "?" else "error")
        values[codes == MISSING] = MISSING
        codes[values == MISSING] = _UNCERTAIN
        return records

    def read(self, envelope: Envelope, faults: Faults) -> tuple[int, Block]:
        records = self.accepted(envelope, faults)
        count = len(records.lines)
        if self.layout.period is ONE_HOUR:
            records = _by_day(records)
        values, codes = records.hours.values()
        status = np.array(list(_CODES.values()), np.uint8).take(codes)
        quality = np.array([code.strip("?") for code in _CODES], "S2").take(codes)
        named = {names: PointName(names[0]) for names in set(records.names)}
        points = [named[names] for names in records.names]
        registers = [_REGISTERS[direction] for _ean, direction, _unit in records.names]
        return count, Block(
            GAS, points, registers, records.days, records.lines, {Unit.KWH: values}, {Unit.KWH: 2}, status, quality
        )


def _by_day(records: Records) -> Records:
    """Regroup hourly records into a row for each point and gas day, placed at the line of its first hour."""
    keys = [(names, day) for names, (day, _hour) in zip(records.names, records.periods, strict=True)]
    rows = {key: row for row, key in enumerate(dict.fromkeys(keys))}
    row_of, slots = np.array([rows[key] for key in keys], np.int64), [hour - 1 for _day, hour in records.periods]
    hours: dict[Hours, Ints] = {}
    for (field, values), empty in zip(records.hours.items(), (MISSING, _UNCERTAIN), strict=True):
        hours[field] = np.full((len(rows), GAS.slots), empty, np.int64)
        hours[field][row_of, slots] = values[:, 0]
    lines = records.lines[np.unique(row_of, return_index=True)[1]]
    return Records(lines, [(day,) for _names, day in rows], [names for names, _day in rows], [()] * len(rows), hours)


HMETERING = Metering(
    Layout("HMETERING", ONE_HOUR, (Field("DATE TIME", Moment()), *_fields(1))),
    {code: say("The quality is {quality}. In HMETERING only H counts.", quality=code) for code in "MVE?"},
)
DMETERING = Metering(
    Layout("DMETERING", one_day(), (Field("START", Moment()), Field("END", Moment()), *_fields(GAS.slots))),
    {
        "E": say("The quality is E, estimated. Only H, V and M count."),
        "?": say("The quality is ?, uncertain or missing. Only H, V and M count."),
    },
)
