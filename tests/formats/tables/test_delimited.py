import csv

import pytest

from tests.formats.tables.files import delimited
from tests.formats.tables.sample import column, refusal, rows_of

ROWS = [["code", "name"], ["007", "Chênée; Nœud, 5 €"], ["008", 'the "old" one']]
VALUES = [{"code": "007", "name": "Chênée; Nœud, 5 €"}, {"code": "008", "name": 'the "old" one'}]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_separator_encoding_and_line_ends_do_not_matter(separator, encoding, line_end):
    assert rows_of(delimited(ROWS, separator, line_end, encoding)) == VALUES


@pytest.mark.parametrize("first_line", [b"sep=;\r\n", b'"sep=;"\n', b"\xef\xbb\xbfSEP=;\n"])
def test_a_sep_line_names_the_separator(first_line):
    assert rows_of(first_line + delimited(ROWS, ";")) == VALUES


def test_a_sep_line_counts_as_a_row():
    assert refusal("sep=;\ncode;count\n1;many\n").startswith("file, row 3, column “count”")


def test_commas_in_a_title_do_not_decide_the_separator():
    assert rows_of(b"Gent, Aalst, Lier, Mol\n" + delimited(ROWS, ";")) == VALUES


def test_every_cell_may_be_quoted():
    assert rows_of(delimited(ROWS, quoting=csv.QUOTE_ALL)) == VALUES


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_spaces_around_a_quoted_cell_are_stray(separator):
    text = f'code{separator}name\n"007" {separator} "a ""b"" , c"  \n'
    assert rows_of(text) == [{"code": "007", "name": 'a "b" , c'}]


def test_an_inch_sign_inside_a_cell_is_text():
    assert column('code,name\n1,6" pipe\n2,8" pipe\n', "name") == ['6" pipe', '8" pipe']


def test_an_unclosed_quotation_mark_does_not_swallow_the_rows_below():
    assert refusal('code,name\n1,"Aye\n2,Mol\n').startswith("file, row 2: A quotation mark is not closed")


def test_a_row_with_more_values_than_the_header_is_refused():
    assert refusal("code,name\n1,Gent, Noord\n").startswith("file, row 2: This row has more cells")


def test_an_unquoted_decimal_comma_does_not_shift_into_an_empty_column():
    assert refusal("code,amount,price\n1,3,\n2,14,7,\n").startswith("file, row 3: This row has more cells")


def test_a_separator_at_the_end_of_each_row_is_harmless():
    assert column("code,amount,price\n1,3,4,\n2,14,7,\n", "price") == [4, 7]


def test_a_file_that_stops_in_the_middle_of_a_row_is_refused():
    assert refusal("code,count,name\n1,500,Aye\n2,5").startswith("file, row 3: The last row is cut short")


@pytest.mark.parametrize(
    "data",
    [
        "code,name\n1,Chênée\n".encode("cp850"),
        "code,name\n1,Chênée\n".encode("mac_roman"),
        "code,name\n1,é\n".encode() + "2,é\n".encode("cp1252"),
    ],
)
def test_another_or_a_mixed_encoding_is_refused_not_garbled(data):
    assert "CSV UTF-8" in refusal(data)


@pytest.mark.parametrize(
    "data", [b"%PDF-1.7\n", b"<html><table>", b'{"code": 1}', b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR"]
)
def test_other_documents_are_not_tables(data):
    assert refusal(data).startswith("file: This is not a table")
