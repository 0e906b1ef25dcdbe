"""The forms on the phone, made from the portal's own columns. The same columns read what the phone sends."""

from collections.abc import Sequence
from typing import Any

from common.messages import say
from compliance.columns import SERIES_CHECKS
from compliance.columns.common import DATE, REMARK
from compliance.columns.instruments import (
    AIR_PRESSURE,
    CONVERTER,
    INSTRUMENT,
    INSTRUMENT_TESTS,
    SEAL,
    STANDARDS_USED,
    TESTED_KIND,
)
from compliance.columns.measurement import LINE_CONDITIONS
from compliance.instruments import verdict
from compliance.instruments.services import placements
from compliance.services import swaps
from core.ui.fields import ColumnForm
from core.ui.forms import Section
from formats.tables.kinds import Number, Text
from formats.tables.number_rows import NumberRows
from formats.tables.schema import Column
from stations.columns import AT_PLACING, AT_REMOVAL, METER_DETAILS, NEW_OR_SPARE

CHECK, METER_SWAP, INSTRUMENT_SWAP = "check", "meter_swap", "instrument_swap"
MOST_PHOTOS = 10

WITNESS = Column("witness", say("Name of the witness"), Text())
# The phone lays this section out itself, around the place to sign.
_SIGNED = Section([WITNESS], say("Witness"))
# The phone fills these lists from the visit.
_LISTS = ("line_a", "line_b", *(column.name for column in STANDARDS_USED))


def _of_a_check(*names: str) -> list[Column]:
    return [SERIES_CHECKS[name] for name in names]


def _counters(end: str) -> list[Column]:
    return _of_a_check(
        *(f"{counter}_{end}_{side}" for counter in ("converted", "unconverted", "index") for side in "ab")
    )


def _check() -> list[Section]:
    pair = (column.but(required=True, help=None) for column in _of_a_check("line_a", "line_b", "serial_a", "serial_b"))
    return [
        Section([*pair, DATE], paired=True),
        Section([*_counters("start"), SERIES_CHECKS["started_at"]], say("Start readings"), paired=True),
        Section([*_counters("end"), SERIES_CHECKS["ended_at"]], say("End readings"), paired=True),
        Section(
            _of_a_check("volume_a", "volume_b", "rollover_a", "rollover_b"),
            say("Volumes without counters, or a rollover"),
            folded=True,
            paired=True,
        ),
        Section(LINE_CONDITIONS, say("Reference pressure and temperature, for a diagnosis"), folded=True, paired=True),
        Section(
            _of_a_check("pressure", "temperature", "flow", "resolution", "attended", "reference", "remark"),
            say("Conditions, reference and remark"),
            folded=True,
        ),
        _SIGNED,
    ]


def _test(kind: str) -> list[Section]:
    stages = verdict.stages_of(kind)
    in_its_unit = [column.but(unit=verdict.quantity_unit(kind)) for column in stages]
    return [
        Section([DATE, INSTRUMENT_TESTS["tested_by"], *STANDARDS_USED]),
        Section([*stages, AIR_PRESSURE] if kind == CONVERTER else in_its_unit, say("Test points")),
        Section([INSTRUMENT_TESTS[name] for name in ("seal", "certificate", "remark")], say("Seal and certificate")),
        _SIGNED,
    ]


FORMS: dict[str, Sequence[Section]] = {
    CHECK: _check(),
    # A test's form has the name of the instrument's kind.
    **{kind: _test(kind) for kind in TESTED_KIND.labels},
    METER_SWAP: [
        Section(
            [
                placements.SWAP_DAY,
                NEW_OR_SPARE.but(label=say("Serial number of the meter that comes in")),
                *AT_PLACING,
            ]
        ),
        Section([*AT_REMOVAL, swaps.AFTERWARDS[0]], say("The meter that is taken out")),
        Section([*METER_DETAILS, swaps.CERTIFICATE], say("If the meter is new to the register"), folded=True),
        _SIGNED,
    ],
    INSTRUMENT_SWAP: [
        Section(
            [
                placements.SWAP_DAY,
                INSTRUMENT.but(help=say("A new serial number, or that of an instrument in stock.")),
                SEAL,
                REMARK,
            ]
        ),
        Section(placements.IF_NEW, say("If the instrument is new to the register"), folded=True),
        _SIGNED,
    ],
}


def columns_of(name: str) -> list[Column]:
    return [column for section in FORMS[name] for column in section.columns]


def laid_out(name: str) -> dict[str, Any]:
    """Return a blank form's `sections`, each with its fields, and its `witness` field."""
    form = ColumnForm(columns_of(name), values={}, choices={each: {} for each in _LISTS})
    sections = [(each, [form[x.name] for x in each.columns]) for each in FORMS[name] if each is not _SIGNED]
    return {"name": name, "sections": sections, "witness": form["witness"]}


def figures_in(name: str) -> dict[str, Any]:
    """Describe a form's numeric fields to the phone: a range for a number, and a list of ranges for test points."""

    def limits(kind: Any) -> dict[str, Any]:
        return {"least": f"{kind.minimum}", "most": f"{kind.maximum}", "places": kind.places, "rounds": kind.rounds}

    figures: dict[str, Any] = {}
    for column in columns_of(name):
        if isinstance(column.kind, Number):
            figures[column.name] = limits(column.kind)
        elif isinstance(column.kind, NumberRows):
            figures[column.name] = [limits(each.kind) for each in column.kind.table.columns]
    return figures
