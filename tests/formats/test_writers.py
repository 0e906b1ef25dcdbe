import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from formats.tables.writers import Output, to_csv, to_xlsx

FORMULAS = ["=1+1", "+32 2 123", "-2+3", "@SUM(A1)", "\t=1+1", "{=1+1}"]


def cells(*values, name="a"):
    data = to_xlsx([Output(name, ["value"], [[value] for value in values])])
    return [row[0] for row in openpyxl.load_workbook(io.BytesIO(data)).active.iter_rows(min_row=2)]


def test_csv_has_a_bom_iso_dates_and_decimal_points():
    row = ["é", date(2019, 12, 31), Decimal("-0.0000001"), True, None]
    assert to_csv(Output("a", "abcde", [row])).decode() == "\ufeffa,b,c,d,e\r\né,2019-12-31,-0.0000001,yes,\r\n"


@pytest.mark.parametrize("text", FORMULAS[:-1])
def test_text_in_csv_never_starts_a_formula(text):
    assert to_csv(Output("a", ["value"], [[text]])).decode().split("\r\n")[1] == f"'{text}"


def test_text_in_a_workbook_stays_text():
    texts = [*FORMULAS, "00731", "<r>a & b</r>"]
    assert [(cell.data_type, cell.value) for cell in cells(*texts)] == [("s", text) for text in texts]


def test_a_number_with_more_digits_than_a_spreadsheet_keeps_is_written_as_text():
    assert [cell.value for cell in cells(Decimal("1.5"), Decimal("12345678901.123456"))] == [1.5, "12345678901.123456"]


def test_a_title_that_no_sheet_may_have_is_adapted():
    assert cells("x", name="Costs 2025/2026")[0].parent.title == "Costs 2025 2026"
