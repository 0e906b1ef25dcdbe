"""Collects a record's facts, and converts them to and from the JSON that a signed report stores."""

import hashlib
import json
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from common.text import canonical
from compliance import curves, queries
from compliance.columns import CONTROLS, ERROR_LIMITS, SERIES_CHECKS
from compliance.columns.instruments import INSTRUMENT_TESTS, INSTRUMENTS, STANDARDS_USED
from compliance.columns.measurement import GAS_USED, LINE_CONDITIONS
from compliance.columns.series import OF_THE_CHECK
from compliance.instruments.queries import TEST_ROWS, conversion_tolerance
from compliance.models import Control, InstrumentTest, SeriesCheck
from compliance.models.answers import field_for
from compliance.models.records import Record
from core.ui.rows import Row, same
from formats.tables.kinds import Date, Number
from formats.tables.moments import Moment

_METER = ("technology", "make", "model", "size")
_CHECKS = queries.MEASURED_CHECK_ROWS.plus(name="station__name")
_CONTROLS = queries.CONTROL_DETAIL_ROWS.plus(**{name: f"meter__{name}" for name in _METER})
_INSTRUMENT = {name: f"instrument__{name}" for name in ("kind", "make", "model", "range_min", "range_max")}
_CERTIFICATES = same(*(f"{each.name}_{name}" for each in STANDARDS_USED for name in ("certificate", "expires_on")))
_TESTS = TEST_ROWS.plus(**_INSTRUMENT, **_CERTIFICATES)
_COLUMNS = (*INSTRUMENTS.columns, *INSTRUMENT_TESTS.columns, *SERIES_CHECKS.columns, *CONTROLS.columns, *ERROR_LIMITS)
_KINDS = {column.name: column.kind for column in _COLUMNS}
_KINDS |= {"meter_deviation": _KINDS["deviation"], "conversion_tolerance": _KINDS["tolerance"]}
_KINDS |= {f"{column.name}_expires_on": _KINDS["expires_on"] for column in STANDARDS_USED}
# What the earliest reports lack.
_ADDED_LATER: dict[str, Row] = {
    "control": {"remark": "", "test_pressure": None},
    "series_check": {"remark": "", "deviation": None, "meter_deviation": None},
    "instrument_test": {},
}
_ADDED_LATER["series_check"] |= {column.name: column.kind.empty for column in (*LINE_CONDITIONS, *GAS_USED)}
_ABOUT: dict[type, tuple[str, ...]] = {
    Control: ("meter",),
    SeriesCheck: ("station", "line_a", "meter_a", "line_b", "meter_b"),
    InstrumentTest: ("instrument", *(column.name for column in STANDARDS_USED)),
}


def facts_of(record: Record) -> Row:
    """Return the record's current facts, as a report holds them.

    They name no party, and only a series check's name a station, because a report goes with its subject to another DSO.
    """
    if isinstance(record, SeriesCheck):
        row = _CHECKS.rows(pk=record.pk)[0]
        facts = {name: row[name] for name in (*(column.name for column in OF_THE_CHECK), "meter_deviation", "name")}
        return facts | (conversion_tolerance() if row["pressure_a"] is not None else {})
    if isinstance(record, InstrumentTest):
        row = _TESTS.rows(pk=record.pk)[0]
        return {name: row[name] for name in (*INSTRUMENT_TESTS.by_name, *_INSTRUMENT, *_CERTIFICATES)}
    row = _CONTROLS.rows(pk=record.pk)[0]
    limits = curves.limits_for(row, queries.METER_TYPE_ROWS.rows())
    return {name: row[name] for name in (*CONTROLS.by_name, *_METER)} | limits


def ids_of(record: Record) -> dict[str, int | None]:
    """Return the ids of the rows that a record is about. Unlike their names, these cannot change after signing."""
    return {field_for(record): record.pk} | {name: getattr(record, f"{name}_id") for name in _ABOUT[type(record)]}


def serialise_content(content: dict[str, Any]) -> tuple[str, str]:
    """Return the content as canonical JSON, and the SHA-256 of that."""
    text = canonical(json.loads(json.dumps(content, default=_plain)))
    return text, hashlib.sha256(text.encode()).hexdigest()


def _plain(value: date | Decimal) -> str:
    return f"{value:f}" if isinstance(value, Decimal) else value.isoformat()


def parse_content(text: str) -> dict[str, Any]:
    """Parse a report's JSON, restoring the numbers and dates among its facts."""
    content: dict[str, Any] = json.loads(text)
    content["facts"] = _ADDED_LATER[content["type"]] | content["facts"]
    for name, value in content["facts"].items():
        for kind, read in ((Number, Decimal), (Date, date.fromisoformat), (Moment, datetime.fromisoformat)):
            if value is not None and isinstance(_KINDS.get(name), kind):
                content["facts"][name] = read(value)
    return content
