"""ALLOCATION and ICFDAI (6.12 and 6.14): a DSO's division of the infeed, and how well all of them add up."""

import re
from dataclasses import replace

import numpy as np

from common.faults import BadValue
from common.messages import Message, say
from formats.mia.checks import check_hours, day_lengths
from formats.mia.codes import Code
from formats.mia.envelope import Envelope
from formats.mia.faults import Faults
from formats.mia.field_types import Choice, Ean, Moment
from formats.mia.header import Header
from formats.mia.layout import Field, Hours, Layout
from formats.mia.messages.field_types import GlnOrGsrn, MajorMinor, Sum
from formats.mia.messages.records import (
    CONSUMPTION,
    GRF_APPLIED,
    METERED,
    PRODUCTION,
    SYNTHETIC_PROFILES,
    TOTAL,
    Allocation,
    IcfDai,
)
from formats.mia.messages.rules import each_line, no_repeats, one_version
from formats.mia.messages.spec import MessageSpec
from formats.mia.numbers import Count, Number
from formats.mia.periods import MONTH, one_day
from formats.mia.records import RecordReader, Records
from formats.readings import MISSING

_CATEGORIES: dict[str, tuple[str | None, ...]] = {
    METERED: ("E13",),
    **dict.fromkeys(SYNTHETIC_PROFILES, ("B17", "B18")),
    GRF_APPLIED: (None,),
    TOTAL: (None,),
}
_DIRECTION = Field("MANAGEMENT", Choice((CONSUMPTION, PRODUCTION)), "direction")
_TOTAL = Number(2, signed=True, digits=25, limit=10**15)
_VALUES = Hours("VALUE", Number(2, signed=True, digits=25), "values")
_QUALITY = Hours("QUALITY", Choice(("H",), Code.QUALITY))
_LAYOUT = Layout(
    "ALLOCATION",
    one_day(backwards=Code.NO_DAY_LIMIT),
    (
        Field("DATE FROM", Moment()),
        Field("DATE TO", Moment()),
        Field("TGU, LOAD PROFILE", Sum(Choice(tuple(_CATEGORIES), Code.LOAD_PROFILE)), "shipper profile"),
        _DIRECTION,
        Field("SWITCHING CATEGORY", Choice(("B17", "B18", "E13"), Code.CATEGORY), "category", optional=True),
        Field("UNIT", Choice(("KWH",)), optional=True),
        _VALUES,
        _QUALITY,
        Field("ARS EAN-GSRN", Ean(), "gos"),
        Field("GRF_VERSION", Count(), "grf_version"),
        Field("ALLOC_VERSION", MajorMinor(), "version"),
    ),
)
# An S88 line repeats the GRF, which has eight decimals (6.1.5), where the table of 6.12 gives every value two.
_FACTORS = replace(_VALUES, kind=Number(8, signed=True, digits=25))
_GRF_LAYOUT = replace(_LAYOUT, fields=tuple(_FACTORS if each is _VALUES else each for each in _LAYOUT.fields))
_GRF_LINE = re.compile(rb"[^;]*;[^;]*;[^;,]*,\s*S88\s*\)", re.IGNORECASE)


def _read(envelope: Envelope, faults: Faults) -> Records:
    """Read each line by the layout of its profile."""
    is_grf = [bool(_GRF_LINE.match(line)) for line in envelope.lines]

    def part(layout: Layout) -> Records:
        rows = [row for row, each in enumerate(is_grf) if each == (layout is _GRF_LAYOUT)]
        own = replace(envelope, lines=[envelope.lines[x] for x in rows], numbers=[envelope.numbers[x] for x in rows])
        return RecordReader(layout, own, faults, warned).read()

    warned: set[Message] = set()
    if not any(is_grf):
        return part(_LAYOUT)
    energy, grf = part(_LAYOUT), part(_GRF_LAYOUT)
    lines = np.concatenate([energy.lines, grf.lines]).astype(np.int64)
    order = np.argsort(lines)
    singles = energy.periods + grf.periods, energy.names + grf.names, energy.rest + grf.rest
    periods, names, rest = ([each[row] for row in order.tolist()] for each in singles)
    hours = {
        field: np.concatenate([energy.hours.pop(field), grf.hours.pop(other)])[order]
        for field, other in ((_VALUES, _FACTORS), (_QUALITY, _QUALITY))
    }
    return Records(lines[order], periods, names, rest, hours)


def _drop_padding(records: Records) -> None:
    """Clear the hours that the day lacks, where they hold only a 0 or a quality code."""
    values, qualities = records.hours[_VALUES], records.hours[_QUALITY]
    beyond = np.arange(_VALUES.slots) >= day_lengths(records)[:, None]
    padding = beyond & ((values == 0) | (values == MISSING))
    values[padding] = qualities[padding] = MISSING


def _accepted(envelope: Envelope, faults: Faults) -> Records:
    records = _read(envelope, faults)
    kept = []
    for row, ((_shipper, profile), _direction, _category, unit) in enumerate(records.names):
        if unit or profile == GRF_APPLIED:
            kept.append(row)
        else:
            faults.add(BadValue(say("The field is empty."), Code.EMPTY_FIELD), "line", int(records.lines[row]), "UNIT")
    records = records.only(kept)
    _drop_padding(records)
    check_hours(records, faults)
    values = records.hours[_VALUES]
    values[records.hours[_QUALITY] == MISSING] = MISSING
    negative = (values < 0) & (values != MISSING)
    cause = BadValue(say("The line has a negative value. It is kept, as an allocation may have one."), Code.NEGATIVE)
    for row in np.flatnonzero(negative.any(axis=1)).tolist():
        faults.warn(cause, int(records.lines[row]), _VALUES.column(int(negative[row].argmax())))
    return records


def _wrong_direction(record: Allocation | IcfDai, header: Header) -> BadValue | None:
    if record.direction == CONSUMPTION or record.profile in (METERED, TOTAL):
        return None
    message = say("The profile {profile} cannot be local production.", profile=record.profile)
    return BadValue(message, Code.DIRECTION_FOR_PROFILE)


def _wrong_category(record: Allocation, header: Header) -> BadValue | None:
    profile, category = record.profile, record.category or None
    if category in _CATEGORIES[profile]:
        return None
    if category is None:
        return BadValue(say("The profile {profile} needs a switching category.", profile=profile), Code.EMPTY_CATEGORY)
    message = say("The profile {profile} cannot have the category {category}.", profile=profile, category=category)
    return BadValue(message, Code.CATEGORY_FOR_PROFILE)


ALLOCATION = MessageSpec(
    _LAYOUT,
    Allocation,
    (
        each_line("MANAGEMENT", _wrong_direction),
        each_line("SWITCHING CATEGORY", _wrong_category),
        one_version("version", "ALLOC_VERSION", Code.ALLOCATION_VERSION),
        one_version("grf_version", "GRF_VERSION", Code.GRF_VERSION, per_gos=True),
        no_repeats("day gos shipper profile direction category", Code.ALLOCATED_TWICE),
    ),
    _accepted,
    variant=(lambda record: record.profile == GRF_APPLIED, _GRF_LAYOUT),
)
ICFDAI = MessageSpec(
    Layout(
        "ICFDAI",
        MONTH,
        (
            Field("DATE_FROM", Moment()),
            Field("DATE_TO", Moment()),
            Field("GOS_EAN-GSRN", Ean(), "gos"),
            Field("GRF_VERSION", Count(), "grf_version"),
            Field("ICFDAI_VERSION", Count(), "icfdai_version"),
            Field("ICF", Number(8, signed=True), "icf"),
            Field("DAI", Number(0, digits=25, limit=_TOTAL.limit), "dai"),
            Field("ALLOC_VERSION", MajorMinor(), "allocation_version"),
            Field("SLP", Choice((METERED, *SYNTHETIC_PROFILES), Code.LOAD_PROFILE), "profile"),
            _DIRECTION,
            Field("TGU_EAN", GlnOrGsrn(), "shipper"),
            Field("TOTAL DGO", _TOTAL, "total_dso"),
            Field("TOTAL TGU", _TOTAL, "total_shipper"),
        ),
    ),
    IcfDai,
    (each_line("MANAGEMENT", _wrong_direction), no_repeats("month gos shipper profile direction")),
)
