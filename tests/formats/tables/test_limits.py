import io
import struct
import tracemalloc

import pytest
import xlsxwriter

from common.faults import Refused
from formats.tables import limits
from formats.tables.sources import InputFile
from tests.formats.tables.files import WORKBOOKS, delimited, edited, ods_of, xlsx, zipped
from tests.formats.tables.sample import column, refusal

MIB = 1024 * 1024
SHEET = "xl/worksheets/sheet1.xml"
SMALL = {"a": [["code"], ["A1"]]}


def cheap_refusal(data, mebibytes=10):
    tracemalloc.start()
    try:
        message = refusal(data)
        assert tracemalloc.get_traced_memory()[1] < mebibytes * MIB
    finally:
        tracemalloc.stop()
    return message


def repeated(rows, columns, text="x"):
    return (
        f'<table:table><table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}"><text:p>{text}</text:p></table:table-cell>'
        "</table:table-row></table:table>"
    )


def test_a_file_over_25_mib_is_refused(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(25 * MIB + 1)
    for path in (tmp_path / "big.csv", tmp_path):
        with pytest.raises(Refused, match="larger than the limit of 25 MiB"):
            InputFile.from_path(path)


def test_packing_a_text_file_does_not_lift_its_limit():
    assert refusal(zipped({"a.csv": b"," * (25 * MIB + 1)})).startswith("a.csv: The file is larger")


@pytest.mark.parametrize(
    "write", [*WORKBOOKS, lambda sheets: zipped({f"{n}.csv": delimited(r) for n, r in sheets.items()})]
)
def test_the_row_limit_holds_for_all_sheets_together(write):
    data = write({"a": [["code"], ["A1"], ["A2"]], "b": [["code"], ["B1"]]})
    assert column(data, "code", max_rows=5) == ["A1", "A2", "B1"]
    assert refusal(data, max_rows=4) == "file: The file has more rows than the limit of 4."


def test_empty_rows_above_a_value_count_as_rows():
    assert "more rows" in refusal(xlsx({"a": [*[[]] * 50, ["code"], ["A1"]]}), max_rows=40)


def test_an_archive_is_refused_by_its_unpacked_size_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10 * MIB)
    assert "Unpacked" in cheap_refusal(zipped({"a.csv": b"0" * (6 * MIB), "b.csv": b"0" * (6 * MIB)}), mebibytes=1)


def test_an_archive_holds_at_most_1000_files():
    assert "more than 1000 files" in refusal(zipped({f"{number}.csv": "" for number in range(1001)}))


def test_a_workbook_holds_at_most_200_sheets():
    assert "more than 200 sheets" in refusal(ods_of("<table:table/>" * 201))


def test_a_workbook_holds_a_limited_number_of_texts(monkeypatch):
    monkeypatch.setattr(limits, "DISTINCT_TEXTS", 2)
    with xlsxwriter.Workbook(saved := io.BytesIO(), {"in_memory": True}) as book:  # shares its texts, as Excel does
        book.add_worksheet().write_column(0, 0, ["code", "A1", "A2"])
    assert "different texts" in refusal(saved.getvalue())


@pytest.mark.parametrize("reference", [b"XFD1048576", b"XFD3", b"Z1048576", b"A1048576"])
def test_a_far_away_cell_is_refused_before_its_grid_is_made(reference):
    data = edited(xlsx(SMALL), SHEET, b"</sheetData>", b'<row><c r="%s"><v>1</v></c></row></sheetData>' % reference)
    assert "limit" in cheap_refusal(data)


def test_a_far_away_cell_that_is_only_formatted_is_harmless():
    data = edited(xlsx(SMALL), SHEET, b"</sheetData>", b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>')
    assert column(data, "code") == ["A1"]


@pytest.mark.parametrize(
    "xml",
    [repeated(10**9, 10**9), repeated(1, 10**9), repeated(10**6, 1), repeated(1000, 500, "x" * 30_000)],
    ids=["both", "columns", "rows", "long text"],
)
def test_repeated_opendocument_cells_are_counted_before_they_are_made(xml):
    assert "limit" in cheap_refusal(ods_of(xml))


def test_a_million_empty_opendocument_rows_at_the_end_are_harmless():
    xml = repeated(1, 1, "code") + repeated(1_048_576, 16_384, "")
    assert column(ods_of(xml), "code") == []


def test_the_cell_limit_holds_for_all_sheets_together(monkeypatch):
    monkeypatch.setattr(limits, "GRID_CELLS", 1000)
    assert "more cells" in refusal(ods_of(repeated(30, 20) * 2))


def test_separators_count_as_cells_before_a_text_file_is_split():
    assert "more cells" in cheap_refusal(b"code\n" + b"," * 10_000_001, mebibytes=40)


def test_short_rows_count_as_wide_as_their_header():
    assert "more cells" in cheap_refusal(b"code" + b",x" * 499 + b"\n" + b"1\n" * 20_001)


def test_endlessly_nested_xml_is_damage():
    assert "damaged" in cheap_refusal(ods_of("<b>" * 500_000 + "</b>" * 500_000), mebibytes=20)


def test_an_xls_whose_sectors_form_a_loop_is_damage():
    def links(*sectors, count=128):
        return struct.pack(f"<{count}i", *sectors, *[-1] * (count - len(sectors)))

    def entry(name, kind, child, first, size):
        title = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36x2i4x", title, len(title), kind, 1, -1, -1, child, first, size)

    # After the header: the sectors' links, the directory, and the short sectors' links, where 0 leads to 0.
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x8i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, 2, 1, -2, 0
    )
    directory = entry("Root Entry", 5, 1, 3, 512) + entry("Workbook", 2, -1, 0, 64) + bytes(256)
    assert "damaged" in refusal(
        header + links(0, count=109) + links(-3, -2, -2, -2) + directory + links(0) + bytes(512)
    )


def test_past_1000_faults_in_a_column_the_rest_is_counted():
    lines = refusal("code;count\n" + "A1;many\n" * 1500).splitlines()
    assert len(lines) == 1001
    assert lines[-1] == "file, row 1002, column “count”: Further cells at fault in this column, from this row on: 500."
