import io
from datetime import date

import pytest
import xlsxwriter
import xlwt
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font

from formats.tables.xls_formulas import uncalculated
from tests.formats.tables.files import WORKBOOKS, Shown, Struck, delimited, ods_of, xls, xlsx
from tests.formats.tables.sample import column, refusal, remarks, rows_of

each_workbook = pytest.mark.parametrize("workbook", WORKBOOKS)


@each_workbook
@pytest.mark.parametrize(
    "cell",
    [
        Shown(731, '"T-"0000', "T-0731"),
        Shown(2110, "00000;@", "02110"),
        Shown(12345678, r"\A00\-000", "A12345-678"),
        Shown(731, "000-000", "000-731"),
        Shown(650, '"G"General', "G650"),
        Shown(7, '[<10]"0"0;0', "07"),
        Shown(21105, '[Blue]0"/B"', "21105/B"),
    ],
    ids=lambda cell: cell.text,
)
def test_a_name_reads_as_its_format_shows_it(workbook, cell):
    assert column(workbook({"a": [["code"], [cell]]}), "code") == [cell.text]


@pytest.mark.parametrize("workbook", [xlsx, xls])
@pytest.mark.parametrize("value", ["731", 731])
def test_a_format_for_text_counts_too(workbook, value):
    assert column(workbook({"a": [["code"], [Shown(value, '"T-"@', "")]]}), "code") == ["T-731"]


@each_workbook
def test_a_format_does_not_hide_that_a_long_number_was_rounded(workbook):
    cell = Shown(5.41448820000123e17, "0" * 19, "0541448820000123000")
    assert "rounded" in refusal(workbook({"a": [["code"], [cell]]}))


@each_workbook
@pytest.mark.parametrize(
    "cell",
    [
        Shown(9_000_000, '#,##0" m³(n)"', "9.000.000 m³(n)"),
        Shown(9_000_000, '0.0,," mio m³"', "9,0 mio m³"),
        Shown(9_000_000, '[>=1000000]0,,"M";0', "9M"),
        Shown(9_000_000, '_-* #,##0_-;-* #,##0_-;_-* "-"_-;_-@_-', " 9 000 000 "),
        Shown(9_000_000, "0.00E+00", "9,00E+06"),
    ],
    ids=lambda cell: cell.text,
)
def test_a_format_that_shows_the_same_amount_changes_nothing(workbook, cell):
    assert column(workbook({"a": [["code", "count"], ["A1", cell]]}), "count") == [9_000_000]


@each_workbook
@pytest.mark.parametrize(
    "cell",
    [
        Shown(9, '0" miljoen m³"', "9 miljoen m³"),
        Shown(9, r"0\ \M\C\M", "9 MCM"),
        Shown(9, '0" kWh"', "9 kWh"),
        Shown(9, "0 [$€-813]", "9 €"),
        Shown(9_000_000, "0,", "9000"),
        Shown(9_000_000, '0," mio m³"', "9000 mio m³"),
    ],
    ids=lambda cell: cell.text,
)
def test_a_format_that_shows_another_amount_is_refused(workbook, cell):
    message = refusal(workbook({"a": [["code", "count"], ["A1", cell]]}))
    assert f"row 2, column “count”: The cell’s format shows {cell.value} as “{cell.text}”" in message


@each_workbook
def test_a_zero_that_its_format_leaves_blank_is_no_volume(workbook):
    blank = Shown(0, "0;-0;;@", "")
    data = workbook({"a": [["code", "day", "count", "amount"], ["A1", blank, blank, blank]]})
    assert rows_of(data) == [{"code": "A1", "day": None, "count": None, "amount": 0}]


@each_workbook
def test_a_column_without_a_unit_takes_only_the_one_that_its_header_states(workbook):
    cells = ["A1", Shown(9, '0" MWh"', "9 MWh")]
    assert column(workbook({"a": [["code", "amount (MWh)"], cells]}), "amount") == [9]
    assert "9 MWh" in refusal(workbook({"a": [["code", "amount (kWh)"], cells]}))


@each_workbook
def test_what_is_struck_through_is_reported_and_does_not_count(workbook):
    rows = [["code", "count"], [Struck("A0", " A1"), Struck(5)], [Struck("A2"), Struck(6)], ["A3", 7]]
    data = workbook({"a": rows})
    assert rows_of(data) == [{"code": "A1", "count": None}, {"code": "A3", "count": 7}]
    assert remarks(data) == [
        "file, sheet “a”, row 2, column “code”: “A0” is struck through, and does not count.",
        "file, sheet “a”, row 2, column “count”: “5” is struck through, and does not count.",
        "file, sheet “a”, row 3: This row is struck through, and is skipped.",
    ]


@each_workbook
def test_a_struck_header_takes_its_column_with_it(workbook):
    data = workbook({"a": [["code", Struck("count")], ["A1", 5]]})
    assert rows_of(data) == [{"code": "A1"}]
    assert "row 1: “count” is struck through" in remarks(data)[-1]


def test_shared_texts_and_runs_that_undo_their_cells_strike_are_understood():
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet, struck, plain = book.add_worksheet(), book.add_format({"font_strikeout": True}), book.add_format()
        sheet.write(0, 0, "code")
        sheet.write_rich_string(1, 0, "A", struck, "0", "1")
        # As Excel saves it: the first run has no font of its own.
        sheet.write_rich_string(2, 0, "B0 ", plain, "B1", struck)
    assert column(data.getvalue(), "code") == ["A1", "B1"]


def test_an_opendocument_cell_is_struck_by_its_column_and_by_a_parent_style():
    styles = (
        '<style:style style:name="old"><style:text-properties style:text-line-through-type="single"/></style:style>'
        '<style:style style:name="ce1" style:parent-style-name="old"/>'
    )
    columns = '<table:table-column/><table:table-column table:default-cell-style-name="ce1"/>'
    rows = "".join(
        f"<table:table-row><table:table-cell><text:p>{code}</text:p></table:table-cell>"
        f"<table:table-cell {own}><text:p>{count}</text:p></table:table-cell></table:table-row>"
        for code, count, own in (("code", "count", 'table:style-name="Default"'), ("A1", 5, ""))
    )
    assert column(ods_of(f"{styles}<table:table>{columns}{rows}</table:table>"), "count") == [None]


def test_a_rule_that_may_strike_cells_through_is_reported():
    def prepare(book):
        book["a"].conditional_formatting.add("A2:A9", FormulaRule(["$B2>0"], font=Font(strike=True)))

    assert "conditional format" in remarks(xlsx({"a": [["code"], ["A1"]]}, prepare))[0]


@each_workbook
def test_hidden_rows_and_columns_are_read_and_reported(workbook):
    rows = [["code", "count"], *([f"A{number}", number] for number in range(5))]
    data = workbook({"a": rows}, hidden_rows=[1, 3, 4], hidden_columns=[1])
    assert column(data, "count") == [0, 1, 2, 3, 4]
    assert remarks(data) == [
        "file, sheet “a”, row 2: Hidden rows are read like the others: 2, 4–5.",
        "file, sheet “a”, row 1, column “count”: This column is hidden, and is read like the others.",
    ]


@each_workbook
def test_a_date_cell_in_the_year_9999_is_no_end(workbook):
    assert rows_of(workbook({"a": [["code", "end"], ["A1", date.max]]})) == [{"code": "A1", "end": None}]


def test_an_xls_formula_without_its_result_is_refused_but_not_in_the_total_row():
    rows = [["code", "count"], ["A1", 5], ["Total", xlwt.Formula("SUM(B2:B2)")]]
    assert rows_of(xls({"a": rows})) == [{"code": "A1", "count": 5}]
    rows[1][1] = xlwt.Formula("2+3")
    assert "row 2, column “count”: This formula was saved without its result" in refusal(xls({"a": rows}))


@pytest.mark.parametrize(("engine", "found"), [("", {0: [(1, 2)]}), ("c101 0800 c1010000 54c90100", {})])
def test_an_empty_result_is_true_only_if_a_spreadsheet_has_calculated_the_file(engine, found):
    start, end = "0908 0000", "0a00 0000"
    head = bytes.fromhex(f"{start} {engine} 8500 0600")
    sheet = bytes.fromhex(f"{start} 0600 0e00 0100 0200 0f00 030000000000ffff {end}")
    assert uncalculated(head + (len(head) + 10).to_bytes(4, "little") + bytes.fromhex(f"0000 {end}") + sheet) == found


@pytest.mark.parametrize(("inside", "why"), [("", "without its result"), ("<text:p>#DIV/0!</text:p>", "error #DIV/0!")])
def test_the_zero_beside_an_opendocument_formula_that_failed_is_no_result(inside, why):
    cell = '<table:table-cell table:formula="=1/0" office:value-type="float" office:value="0">'
    header = "<table:table-cell><text:p>code</text:p></table:table-cell>"
    rows = "".join(
        f"<table:table-row>{row}</table:table-row>" for row in (header, f"{cell}{inside}</table:table-cell>")
    )
    assert why in refusal(ods_of(f"<table:table>{rows}</table:table>"))


@pytest.mark.parametrize("write", [*WORKBOOKS, lambda sheets: delimited(sheets["a"], quoting=1)])
def test_csv_lines_in_one_column_are_split(write):
    data = write({"a": [["code;name;count"], ['007;"Aye; north";5'], ["008;;6"]]})
    assert rows_of(data) == [{"code": "007", "name": "Aye; north", "count": 5}, {"code": "008", "name": "", "count": 6}]
    assert "Everything stands in one column" in remarks(data)[0]


def test_lines_that_the_spreadsheet_has_split_at_a_decimal_comma_are_refused():
    assert "row 2: The header stands in one cell" in refusal(xlsx({"a": [["code;amount"], ["A1;1", 5]]}))
