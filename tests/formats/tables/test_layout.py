import pytest

from tests.formats.tables.sample import column, refusal, remarks, rows_of

CLEAN = [{"code": "A1", "count": 5}, {"code": "A2", "count": 7}]


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("Overview\nCode;December\n\ncode;count\nA1;5\nA2;7\n", id="title rows"),
        pytest.param("code;count\n\nA1;5\n;\n \xa0; \nA2;7\n;\n", id="empty rows"),
        pytest.param(";code;;count;\n;A1;;5;\n;A2;;7;\n", id="empty columns"),
        pytest.param("count;code\n5;A1\n7;A2\n", id="column order"),
        pytest.param(" code\xa0;count \n\xa0A1 ; 5\u202f\nA2\u200b;7\n", id="stray spaces"),
        pytest.param("CODE;Count\nA1;5\nA2;7\n", id="letter case"),
        pytest.param("code;count [m³(n)]\nA1;5\nA2;7\n", id="unit in square brackets"),
        pytest.param('code;"count\n(Nm3)"\nA1;5\nA2;7\n', id="unit on a second line"),
    ],
)
def test_the_look_of_a_table_does_not_matter(text):
    assert rows_of(text) == CLEAN
    assert remarks(text) == []


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("code;colour;count\nA1;red;5\nA2;;7\n", "file, row 1, column “colour”: This column is not known"),
        ("code;;count\nA1;;5\nA2;x;7\n", "file, row 3: Values in a column without a header"),
        ("code;count\n;m³(n)\nA1;5\nA2;7\n", "file, row 2: This row of units is skipped"),
        ("code;count\n[-];[m3]\nA1;5\nA2;7\n", "file, row 2: This row of units is skipped"),
        ("code;count\nA1;5\nA2;7\nTotal;12\n", "file, row 4: This total row is skipped"),
        ("code;count\nA1;5\nA2;7\n\nEindtotaal:;12\n", "file, row 5: This total row is skipped"),
        ("code;count\nA1;5\nA2;7\nTotal général;12\n", "file, row 4: This total row is skipped"),
        ("code;count\nA1;5\ncode;count\nA2;7\n", "file, row 3: This repeated header is skipped"),
    ],
)
def test_what_is_skipped_is_reported(text, remark):
    assert rows_of(text) == CLEAN
    assert [each[: len(remark)] for each in remarks(text)] == [remark]


def test_a_last_row_with_a_key_is_data_though_it_is_named_total():
    assert column("name;code;count\nAye;1;5\nTotal;2;7\n", "name") == ["Aye", "Total"]


@pytest.mark.parametrize("dated", ["2025", "2025-03-01", "01.03.2025"])
def test_a_last_row_with_a_date_is_data_though_its_key_looks_like_total(dated):
    assert column(f"code;year;count\nA1;2025;5\nSOM1;{dated};7\n", "code") == ["A1", "SOM1"]


@pytest.mark.parametrize("empty", ["n/a", "N/A", "n.v.t.", "?", "-", " - "])
def test_a_placeholder_in_an_optional_cell_is_empty(empty):
    text = f"code;name;day;count;amount;active\nA1;{empty};{empty};{empty};{empty};{empty}\n"
    assert rows_of(text) == [{"code": "A1", "name": "", "day": None, "count": None, "amount": None, "active": None}]


@pytest.mark.parametrize("empty", ["", "n/a", "?"])
def test_a_required_cell_needs_a_value(empty):
    assert refusal(f"Code;count\n{empty};5\n") == "file, row 2, column “Code”: A value is required here."


def test_a_required_column_is_named_when_it_is_missing():
    assert refusal("name;count\nAye;5\n") == "file, row 1: The required column “code” is missing."


def test_one_column_twice_is_refused():
    assert refusal("code;count;Count (m³)\nA1;5;6\n").startswith("file, row 1, column “Count (m³)”")


@pytest.mark.parametrize("unit", ["kWh", "mio m³", "x 1000", "1.000 m³"])
def test_a_unit_of_another_size_is_refused(unit):
    assert "Convert it" in refusal(f"code;count ({unit})\nA1;5\n")
    assert "Convert it" in refusal(f"code;count\n;{unit}\nA1;5\n")
