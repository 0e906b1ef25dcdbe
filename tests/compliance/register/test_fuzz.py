"""Whatever comes in is read or refused with a place; and what is read can be assessed and loaded again."""

from datetime import UTC, date

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from common.faults import BadValue, Refused
from common.rough_dates import RoughDate
from compliance.register.tables import TABLES
from compliance.rules import assess
from formats.tables.moments import Moment
from formats.tables.style import Style
from tests.compliance.register.builders import BASE, CHECKS, COSTS, TODAY, changes, load, split
from tests.formats.tables.files import WORKBOOKS, delimited, unzipped, xls, zipped
from tests.paths import CASES

seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=100, suppress_health_check=list(HealthCheck)
)

TEXTS = BASE | {
    "changes": "station,from,dso,series\n010,2020-01-01,ZUID,\n",
    "controls": "serial,date,kind,outcome\nA,2016-04-05,revision,pass\nB,2016-04-05,recalibration,fail\n",
    "series_checks": CHECKS + "010,2020-01-01,1,80,2,80.5,,,,\n",
    "costs": COSTS + "010,2016-04-05,revision,900,dso,F1\n",
}
SHEETS = {name: split(text) for name, text in TEXTS.items()}
KINDS = list(dict.fromkeys(column.kind for table in TABLES for column in table.columns))

odd_text = st.one_of(
    st.sampled_from(["", "?", "A", "B", "1", "2", "020", "ZUID", "tso", "2001", "1e99", "²", "12/31/2019", "1.000"]),
    st.text("0123456789.,-/ E+'%:", max_size=12),
    st.text(max_size=8),
)
edits = st.lists(st.tuples(st.integers(0, 10**6), st.integers(0, 3), st.binary(max_size=3)), min_size=1, max_size=4)


def mutated(data, edits):
    for at, length, new in edits:
        at %= len(data) or 1
        data = data[:at] + new + data[at + length :]
    return data


def assert_read_or_refused(data):
    try:
        merged = load(data)
    except Refused as refusal:
        assert any(fault.level == "error" for fault in refusal.faults)
        assert all(fault.place.file and str(fault.message) for fault in refusal.faults)
    else:
        assert len(assess(merged.facts, TODAY)) == len(merged.register["stations"])
        assert changes(load(data, onto=merged)) == []


@pytest.fixture(scope="module")
def workbooks():
    return [write(SHEETS) for write in WORKBOOKS]


@seeded
@given(name=st.sampled_from(["clean.csv", "excel-nl.csv", "excel-fr.txt"]), edits=edits)
def test_a_damaged_text_file_is_read_or_refused(name, edits):
    assert_read_or_refused(mutated((CASES / "flat" / name).read_bytes(), edits))


@seeded
@given(choice=st.integers(0, 3), edits=edits)
def test_a_damaged_workbook_or_archive_is_read_or_refused(workbooks, choice, edits):
    archive = zipped({f"{name}.csv": text for name, text in TEXTS.items()})
    assert_read_or_refused(mutated([*workbooks, archive][choice], edits))


@seeded
@given(choice=st.integers(0, 100), edits=edits)
def test_a_workbook_with_damaged_xml_is_read_or_refused(workbooks, choice, edits):
    packed = [unzipped(data) for data, write in zip(workbooks, WORKBOOKS, strict=True) if write is not xls]
    targets = [(parts, name) for parts in packed for name in parts if name.startswith(("xl/", "content"))]
    parts, name = targets[choice % len(targets)]
    assert_read_or_refused(zipped(parts | {name: mutated(parts[name], edits)}))


@seeded
@given(st.lists(st.tuples(st.sampled_from(list(TEXTS)), st.integers(0, 100), odd_text), min_size=1, max_size=3))
def test_a_register_with_odd_cells_is_read_or_refused(replacements):
    sheets = {name: split(text) for name, text in TEXTS.items()}
    for name, number, text in replacements:
        header, *rows = sheets[name]
        rows[number // len(header) % len(rows)][number % len(header)] = text
    assert_read_or_refused(zipped({f"{name}.csv": delimited(rows) for name, rows in sheets.items()}))


@seeded
@given(st.one_of(odd_text, st.floats(), st.integers(-(10**20), 10**20), st.dates(), st.datetimes()))
def test_every_column_reads_a_cell_or_names_a_cause(cell):
    for kind in KINDS:
        try:
            value = kind.read(cell, Style(TODAY))
        except BadValue as error:
            assert str(error.message)
        else:
            assert not isinstance(value, float)
            if isinstance(kind, Moment):
                assert value is None or (value.tzinfo, value.second, value.microsecond) == (UTC, 0, 0)
            else:
                assert not isinstance(value, date) or type(value) in (date, RoughDate)


@seeded
@given(st.from_regex(r"\A[0-9]{1,12}([.,][0-9]{0,8})?\Z"))
def test_a_stray_space_never_changes_how_a_number_is_read(text):
    def outcome(kind, cell):
        try:
            return repr(kind.read(cell, Style(TODAY)))
        except BadValue as error:
            return error.message

    assert [outcome(kind, text) for kind in KINDS] == [outcome(kind, f" {text}") for kind in KINDS]
