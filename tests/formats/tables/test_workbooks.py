import io
from datetime import date
from decimal import Decimal

import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.formats.tables.files import WORKBOOKS, Shown, edited, ods_of, xlsx, zipped
from tests.formats.tables.sample import column, read, refusal, rows_of

each_workbook = pytest.mark.parametrize("workbook", WORKBOOKS)


@each_workbook
def test_typed_cells_read_like_their_text(workbook):
    rows = [
        ["code", "day", "until", "count", "amount", "active"],
        [21105, date(2019, 12, 31), 43830, 5e6, 812.345, True],
    ]
    assert rows_of(workbook({"a": rows})) == [
        {
            "code": "21105",
            "day": date(2019, 12, 31),
            "until": date(2019, 12, 31),
            "count": 5_000_000,
            "amount": Decimal("812.345"),
            "active": True,
        }
    ]


@each_workbook
def test_zeros_and_percentages_are_read_as_shown(workbook):
    rows = [["code", "amount"], [Shown(731, "00000", "00731"), Shown(0.025, "0.0%", "2.5%")]]
    assert rows_of(workbook({"a": rows})) == [{"code": "00731", "amount": Decimal("2.5")}]


@each_workbook
def test_a_fault_names_file_sheet_row_column_and_cause(workbook):
    rows = [[], [], ["", "code", "Count"], ["", "A1", 5], [], ["", "A2", "many"]]
    assert refusal(workbook({"Blad 1": rows})) == "file, sheet “Blad 1”, row 6, column “Count”: “many” is not a number."


@each_workbook
def test_a_workbook_that_is_cut_off_is_refused(workbook):
    assert "damaged" in refusal(workbook({"a": [["code"], ["A1"]]})[:700])


def test_day_numbers_follow_a_workbook_that_counts_from_1904():
    # The two counts are 1,462 days apart.
    data = xlsx({"a": [["code", "day"], ["A1", 43830 - 1462]]}, lambda book: setattr(book, "epoch", CALENDAR_MAC_1904))
    assert column(data, "day") == [date(2019, 12, 31)]


def test_a_merged_cell_holds_for_each_of_its_rows():
    rows = [["code", "count"], ["A1", 5], ["A2"], ["A3"]]
    assert column(xlsx({"a": rows}, lambda book: book["a"].merge_cells("B2:B3")), "count") == [5, 5, None]


def test_an_error_cell_is_not_empty():
    assert "spreadsheet error #REF!" in refusal(xlsx({"a": [["code", "count"], ["A1", "#REF!"]]}))


def with_formula(*result):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["code", "count"])
        sheet.write(1, 0, "A1")
        sheet.write_formula(1, 1, "=2+3", None, *result)
    return data.getvalue()


def test_a_formula_gives_its_saved_result():
    assert column(with_formula(5), "count") == [5]
    assert column(edited(with_formula(0), "xl/workbook.xml", b' fullCalcOnLoad="1"', b""), "count") == [0]


def test_a_formula_that_was_never_calculated_is_neither_empty_nor_zero():
    for data in (xlsx({"a": [["code", "count"], ["A1", "=2+3"]]}), with_formula()):
        assert "row 2, column “count”: This formula was saved without its result" in refusal(data)


def text_cell(text, more=""):
    return f"<table:table-cell>{more}<text:p>{text}</text:p></table:table-cell>"


def ods_rows(*rows):
    return ods_of(
        "<table:table>" + "".join(f"<table:table-row>{row}</table:table-row>" for row in rows) + "</table:table>"
    )


def test_an_opendocument_formula_without_a_result_is_refused():
    data = ods_rows(
        text_cell("code") + text_cell("count"), text_cell("A1") + '<table:table-cell table:formula="=2+3"/>'
    )
    assert "without its result" in refusal(data)


def test_an_opendocument_cell_keeps_its_lines_and_drops_its_comment():
    comment = "<office:annotation><text:p>ask</text:p></office:annotation>"
    data = ods_rows(text_cell("code") + text_cell("name"), text_cell("A1") + text_cell("a</text:p><text:p>b", comment))
    assert column(data, "name") == ["a\nb"]


def test_xml_entities_are_never_expanded():
    data = zipped({"mimetype": "", "content.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'})
    assert "damaged" in refusal(data)


def test_an_archive_reports_other_files_but_not_what_systems_leave_behind():
    members = {"in/a.csv": "code\nA1\n", "plan.pdf": "%PDF", "__MACOSX/in/._a.csv": "\0", "~$b.xlsx": "\0"}
    rows, faults = read(zipped(members))
    assert rows == [{"code": "A1"}]
    assert list(map(str, faults)) == ["plan.pdf: This file is not a table, and is ignored."]
