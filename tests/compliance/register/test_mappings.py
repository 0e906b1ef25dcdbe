"""Reading a file by a mapping, without a database."""

import json
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from citygate.cli import main
from common.faults import Refused
from compliance.register import read_register
from tests.compliance.mappings.pages import DEPARTMENT, EXPECTED
from tests.formats.tables.files import xlsx

TODAY = date(2026, 12, 25)
HEADER, ROW = ["Nr", "Net", "S", "Teller", "Sinds", "Vol"], ["501", "Noord", "kan", "A", "2001", "5,1"]


def mapping(**volume):
    columns = [
        {"header": "Nr", "means": "station"},
        {"header": "Net", "means": "dso"},
        {"header": "S", "means": "series", "values": {"kan": "yes"}},
        {"header": "Teller", "means": "serial", "line": "1"},
        {"header": "Sinds", "means": "installed_on", "line": "1"},
        {"header": "Vol", "means": "annual_volume", "year": 2025, "unit": "million m³(n)"} | volume,
    ]
    return {"citygate_mapping": 1, "sheets": [{"sheet": "Own", "table": "list", "columns": columns}]}


@pytest.fixture
def read(tmp_path):
    def read(sheets, document):
        (tmp_path / "own.xlsx").write_bytes(xlsx(sheets))
        (tmp_path / "own.json").write_text(document if isinstance(document, str) else json.dumps(document))
        return read_register(tmp_path / "own.xlsx", today=TODAY, mapping=tmp_path / "own.json").facts

    return read


def refusal(read, sheets, document):
    with pytest.raises(Refused) as caught:
        read(sheets, document)
    return str(caught.value)


@pytest.mark.parametrize(
    ("unit", "cell", "volume"),
    [
        ("million m³(n)", "5,1", 5_100_000),
        ("million m³(n)", 5.000001, 5_000_001),
        ("million m³(n)", "5100000 m³", 5_100_000),
        ("thousand m³(n)", 5100, 5_100_000),
        ("m³(n)", "5.100.000", 5_100_000),
    ],
)
def test_a_unit_converts_exactly(read, unit, cell, volume):
    assert read({"Own": [HEADER, [*ROW[:5], cell]]}, mapping(unit=unit)).stations[0].volumes == {2025: volume}


def test_a_mapping_fits_moved_columns_another_title_and_a_renamed_sheet(read):
    facts = read({"Copy": [["A new title"], [], HEADER[::-1], ROW[::-1]]}, mapping())
    assert (facts.stations[0].series, facts.placements[0].serial) == (True, "A")


@pytest.mark.parametrize(
    ("sheets", "difference"),
    [
        ({"Own": [HEADER[:5], ROW[:5]]}, "The mapping has the column “Vol”, and this sheet does not."),
        ({"Own": [[*HEADER, "New"], [*ROW, "x"]]}, "column “New”: The mapping does not have this column."),
        ({"Own": [HEADER, ROW], "More": [["a", "b"], [1, 2]]}, "sheet “More”: The mapping does not have this sheet."),
        ({"Other": [["a", "b"], [1, 2]]}, "The mapping has the sheet “Own”, and this file does not."),
        ({"Own": [["Volumes in 1000 m³"], HEADER, ROW]}, "in million m³(n), and the sheet now says “1000 m³”."),
    ],
)
def test_a_mapping_that_no_longer_fits_is_refused_with_the_difference(read, sheets, difference):
    assert difference in refusal(read, sheets, mapping())


def test_a_value_that_the_mapping_does_not_know_is_an_error_at_its_cell(read):
    said = refusal(read, {"Own": [HEADER, [*ROW[:2], "soms", *ROW[3:]]]}, mapping())
    assert "row 2, column “S”: “soms” is not one of" in said


def test_a_column_of_several_units_is_not_read_in_one(read):
    document = mapping()
    document["sheets"][0]["columns"].append({"header": "Eenheid", "means": None})
    rows = [[*HEADER, "Eenheid"], [*ROW, "Mm³"], ["502", "Noord", "kan", "B", "2001", "5100", "1000 m³"]]
    assert "several units" in refusal(read, {"Own": rows}, document)


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ("{", "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ({"sheets": []}, "not a mapping"),
        (mapping(unit="furlong"), "“furlong” is not one of"),
        (mapping(means="colour"), "“colour” is not one of"),
        (mapping(yaer=2025), "no key “yaer”"),
        (mapping(year="2025"), "“year” is missing or has a value of the wrong kind"),
        (mapping(line="1"), "“1” cannot be the line"),
        (mapping(values={"x": None}), "Say what “x” means."),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_a_faulty_mapping_is_refused_with_the_cause(read, document, cause):
    assert cause in refusal(read, {"Own": [HEADER, ROW]}, document)


_WORDS = st.sampled_from(["", "1", "list", "meters", "serial", "dso", "meter_field", "last_control", "date", "%", "@"])
_VALUES = (
    st.none() | st.booleans() | st.integers(-1, 2030) | _WORDS | st.dictionaries(_WORDS, st.none() | _WORDS, max_size=2)
)
_KEYS = "means", "line", "year", "unit", "stated_unit", "field_name", "field_type", "values", "kinds"


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.integers(0, 5),
    st.dictionaries(st.sampled_from(_KEYS), _VALUES, max_size=3),
    st.dictionaries(st.sampled_from(["table", "defaults", "header_row"]), _VALUES, max_size=1),
)
def test_any_edit_of_a_mapping_is_read_or_refused(tmp_path_factory, index, of_column, of_sheet):
    document, folder = mapping(), tmp_path_factory.getbasetemp()
    document["sheets"][0] |= of_sheet
    document["sheets"][0]["columns"][index] |= of_column
    (folder / "own.csv").write_text(f"{';'.join(HEADER)}\n{';'.join(ROW)}\n")
    (folder / "own.json").write_text(json.dumps(document))
    try:
        assert len(read_register(folder / "own.csv", today=TODAY, mapping=folder / "own.json").facts.stations) == 1
    except Refused as refused:
        assert refused.faults


def test_on_the_command_line_a_proposal_is_completed_and_then_assessed(tmp_path, capsys, clock):
    workbook, saved = str(DEPARTMENT / "overzicht.xlsx"), tmp_path / "mapping.json"
    assess = ["assess", workbook, "--as-of", "2026-12-25", "--format", "json"]
    assert main(assess) == 2 and "citygate map" in capsys.readouterr().err
    assert main(["map", workbook, "--output", str(saved)]) == 0
    assert "Say what “TGS” means." in capsys.readouterr().err
    assert main([*assess, "--mapping", str(saved)]) == 2

    saved.write_text(saved.read_text().replace('"TGS": null', '"TGS": "tso"'))
    capsys.readouterr()
    assert main([*assess, "--mapping", str(saved)]) == 0
    assert {
        each["station"]: [
            each["status"],
            {" ".join(filter(None, (own["kind"], own["serial"]))): own["due"] for own in each["obligations"]},
        ]
        for each in json.loads(capsys.readouterr().out)["stations"]
    } == EXPECTED["overzicht.xlsx"]
