"""ALLOCATION and ICFDAI (6.12 and 6.14): a DSO's division of the infeed, and how well all of them add up."""

import numpy as np

from common.faults import BadValue
from common.messages import say
from formats.mia.codes import Code
from formats.mia.envelope import Envelope
from formats.mia.faults import Faults
from formats.mia.header import Header
from formats.mia.hours import check_hours
from formats.mia.kinds import Choice, Ean, Moment
from formats.mia.layout import Field, Hours, Layout
from formats.mia.messages.form import Form
from formats.mia.messages.kinds import MajorMinor, Sum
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


def _accepted(envelope: Envelope, faults: Faults) -> Records:
    records = RecordReader(_LAYOUT, envelope, faults).read()
    kept = []
    for row, ((_shipper, profile), _direction, _category, unit) in enumerate(records.names):
        if unit or profile == GRF_APPLIED:
            kept.append(row)
        else:
            faults.add(BadValue(say("The field is empty."), Code.EMPTY_FIELD), "line", int(records.lines[row]), "UNIT")
    records = records.only(kept)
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


ALLOCATION = Form(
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
)
ICFDAI = Form(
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
            Field("TGU_EAN", Ean(13), "shipper"),
            Field("TOTAL DGO", _TOTAL, "total_dso"),
            Field("TOTAL TGU", _TOTAL, "total_shipper"),
        ),
    ),
    IcfDai,
    (each_line("MANAGEMENT", _wrong_direction), no_repeats("month gos shipper profile direction")),
)
