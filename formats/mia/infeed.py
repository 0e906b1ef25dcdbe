"""Infeed-GCV: the TSO's hourly volume, calorific value, energy and weight per meter line."""

from functools import cache

import numpy as np

from common.faults import BadValue
from common.gas_time import GAS
from common.messages import say
from formats.mia.checks import check_hours, without_repeats
from formats.mia.codes import Code
from formats.mia.envelope import Envelope
from formats.mia.faults import Faults
from formats.mia.field_types import Choice, Digits, Ean, Moment
from formats.mia.layout import Field, Hours, Layout
from formats.mia.numbers import Number, Weight
from formats.mia.periods import one_day
from formats.mia.records import RecordReader, Records
from formats.readings import MISSING, Block, PointName, Status, Unit

_HOURS = {
    Unit.D90: Hours("VOL", Number(2, signed=True), "volume", optional=True, scaled=False),
    Unit.GCV: Hours("GCV", Number(4), "gcv", optional=True, scaled=False),
    Unit.KWH: Hours("ENER", Number(2, signed=True), "energy", optional=True, scaled=False),
    Unit.WEIGHT: Hours("WGHT", Weight(), "weight", optional=True, scaled=False),
}
_PLACES = {Unit.D90: 2, Unit.GCV: 4, Unit.KWH: 2, Unit.WEIGHT: 1}
LAYOUT = Layout(
    "Infeed-GCV",
    one_day(),
    (
        Field("DATE_FROM", Moment()),
        Field("DATE_TO", Moment()),
        Field("EAN-GSRN ARS", Ean(), "point.gos"),
        Field("EAN-GSRN RS", Ean(), "point.station"),
        Field("EAN-GSRN MET_LINE", Ean(), "point.ean"),
        Field("FLXNODE", Digits(), "point.node"),
        Field("FLXLINE", Digits(), "point.line"),
        *_HOURS.values(),
        Field("STATUS", Choice(("0", "1", "2", "3"), Code.UNKNOWN_QUALITY), "status"),
    ),
)
# Indexed by the file's status. Status 2, partly validated, does not say which hours are, so it counts as raw.
_STATUS = np.array([Status.NO_DATA, Status.RAW, Status.RAW, Status.VALIDATED], np.uint8)
_QUALITY = np.array([b"", b"I1", b"I2", b"I3"], "S2")


def accepted(envelope: Envelope, faults: Faults) -> Records:
    records = RecordReader(LAYOUT, envelope, faults).read()
    records = without_repeats(records, (names[2] for names in records.names), faults)
    no_data = np.array([rest[0] == "0" for rest in records.rest], bool)
    check_hours(records, faults, may_be_empty=no_data[:, None])
    values = {unit: records.hours[field] for unit, field in _HOURS.items()}

    flow = np.hstack([values[Unit.D90][no_data], values[Unit.KWH][no_data]])
    for line in records.lines[no_data][((flow != 0) & (flow != MISSING)).any(axis=1)].tolist():
        message = say("The status says that there is no data, so the values of this line are left out.")
        faults.warn(BadValue(message, Code.QUALITY), line, "STATUS")
    for hours in values.values():
        hours[no_data] = MISSING
    return records


def read_infeed(envelope: Envelope, faults: Faults) -> tuple[int, Block]:
    records = accepted(envelope, faults)
    status = np.array([int(rest[0]) for rest in records.rest], np.uint8)
    values = {unit: records.hours[field] for unit, field in _HOURS.items()}
    hourly = status[:, None] * ((values[Unit.D90] != MISSING) | (values[Unit.KWH] != MISSING))
    point = cache(lambda gos, station, ean, node, line: PointName(ean, station, node, line, gos))
    points = [point(*names) for names in records.names]
    registers = [""] * len(points)
    return len(points), Block(
        GAS, points, registers, records.days, records.lines, values, dict(_PLACES), _STATUS[hourly], _QUALITY[hourly]
    )
