import csv
import io
import re
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import example, given, seed, settings
from hypothesis import strategies as st

from formats.tables.kinds import unwrap
from formats.tables.writers import Output, to_csv, to_xlsx

FORMULAS = ["=1+1", "+32 2 123", "-2+3", "@SUM(A1)", "\t=1+1", "{=1+1}"]


def cells(*values, name="a"):
    data = to_xlsx([Output(name, ["value"], [[value] for value in values])])
    return [row[0] for row in openpyxl.load_workbook(io.BytesIO(data)).active.iter_rows(min_row=2)]


def test_csv_has_a_bom_iso_dates_and_decimal_points():
    row = ["é", date(2019, 12, 31), Decimal("-0.0000001"), True, None]
    assert to_csv(Output("a", "abcde", [row])).decode() == "\ufeffa,b,c,d,e\r\né,2019-12-31,-0.0000001,yes,\r\n"


@seed(14)
@settings(deadline=None, database=None)
@given(st.text(""";\t\n"' =+-@1a,""", max_size=12).map(lambda text: f"x{text}x"))
@example("ok;=1+1;")
@example('ok;"=1+1";')
def test_no_part_of_a_text_is_a_formula_whatever_the_separator_and_the_text_reads_back(text):
    written = to_csv(Output("a", ["id", "value"], [["1", text]])).decode("utf-8-sig")
    for separator in ",;\t":
        parts = [cell for row in csv.reader(io.StringIO(written, newline=""), delimiter=separator) for cell in row]
        assert [cell for cell in parts if re.match(r"[=+\-@]| +[=+@]", cell)] == []
    assert unwrap(list(csv.reader(io.StringIO(written, newline="")))[1][1]) == text
    assert unwrap(cells(text)[0].value) == text


def test_test_points_are_written_as_they_are():
    assert "80; -1.5; 0.25\n1600; -0.4" in to_csv(Output("a", ["value"], [["80; -1.5; 0.25\n1600; -0.4"]])).decode()


@pytest.mark.parametrize("text", FORMULAS[:-1])
def test_text_in_csv_never_starts_a_formula(text):
    assert to_csv(Output("a", ["value"], [[text]])).decode().split("\r\n")[1] == f"'{text}".replace("\t", "\t'")


def test_text_in_a_workbook_stays_text():
    texts = [*FORMULAS, "00731", "<r>a & b</r>"]
    assert [(cell.data_type, cell.value) for cell in cells(*texts)] == [("s", text) for text in texts]


def test_a_number_with_more_digits_than_a_spreadsheet_keeps_is_written_as_text():
    assert [cell.value for cell in cells(Decimal("1.5"), Decimal("12345678901.123456"))] == [1.5, "12345678901.123456"]


def test_a_title_that_no_sheet_may_have_is_adapted():
    assert cells("x", name="Costs 2025/2026")[0].parent.title == "Costs 2025 2026"
