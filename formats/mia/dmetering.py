"""DMETERING: a DSO's hourly energy per access point or local production."""

import numpy as np

from common.faults import BadValue
from common.gas_time import GAS
from common.messages import say
from formats.mia.codes import Code
from formats.mia.envelope import Envelope
from formats.mia.faults import Faults
from formats.mia.hours import check_hours, refuse, without_repeats
from formats.mia.kinds import Choice, Ean, Moment, Text
from formats.mia.layout import Field, Hours, Layout
from formats.mia.numbers import Number
from formats.mia.records import RecordReader
from formats.readings import MISSING, Block, PointName, Status, Unit

_CODES = {"H": Status.RAW, "M": Status.RAW, "V": Status.VALIDATED, "E": Status.NO_DATA, "?": Status.NO_DATA}
_CODE = Choice(tuple(_CODES), Code.UNKNOWN_QUALITY)
_REGISTERS = {"A+": "", "A-": "injection"}
_VALUE, _QUALITY = Hours("VALUE", Number(2), step=4), Hours("QUALITY", _CODE, step=4)
LAYOUT = Layout(
    "DMETERING",
    (
        Field("START", Moment()),
        Field("END", Moment()),
        Field("CLIENT-PRODUCTION", Ean()),
        Field("ENERGY DIRECTION", Choice(tuple(_REGISTERS))),
        Field("UNIT", Choice(("KWH",))),
        _VALUE,
        _QUALITY,
        Field("INTERVAL", Choice(("1",))),
        Field("FREE TEXT", Text(), optional=True),
        Field("SERIAL NUMBER", Text(), optional=True),
        Field("CHANNEL NUMBER", Text(), optional=True),
    ),
)


def read_dmetering(envelope: Envelope, faults: Faults) -> Block:
    # The contract has sub-meters ignored, without a fault.
    records = RecordReader(LAYOUT, envelope, faults).read(ignored=lambda cells: cells[2].upper().startswith("SUB"))
    records = without_repeats(records, records.names, faults)
    values, codes = records.hours[_VALUE], records.hours[_QUALITY]
    uncertain, estimated = (codes == _CODE.packed(code) for code in "?E")
    check_hours(records, faults, may_be_empty=uncertain | estimated)

    cause = BadValue(say("The quality is E, estimated. Only H, V and M count."), Code.QUALITY)
    refuse(records, _QUALITY, estimated & (codes != MISSING), cause, faults)
    cause = BadValue(say("The quality is ?, uncertain or missing. Only H, V and M count."), Code.QUALITY)
    refuse(records, _QUALITY, uncertain & (codes != MISSING), cause, faults, "warning")
    values[codes == MISSING] = MISSING

    present = values != MISSING
    codes[~present] = len(_CODES)
    status = np.array([*_CODES.values(), Status.NO_DATA], np.uint8)[codes]
    quality = np.array([*_CODES, ""], "S2")[codes]
    points = [PointName(ean) for ean, _direction, _unit in records.names]
    registers = [_REGISTERS[direction] for _ean, direction, _unit in records.names]
    return Block(
        GAS, points, registers, records.days, records.lines, {Unit.KWH: values}, {Unit.KWH: 2}, status, quality
    )
