import subprocess
import sys

import pytest

from formats.tables import long
from formats.tables.sources import InputFile
from tests.formats.tables.sample import TABLE

NAMES = [f"Liège {number % 7}" for number in range(300)]
LINES = ["code;name", *(f"{number};{name}" for number, name in enumerate(NAMES))]


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(long, "CHUNK_BYTES", 500)


def read(lines, encoding="utf-8"):
    """The name in each row by its number, and the faults."""
    faults = []
    [sheet] = long.read_long(InputFile("file", "\r\n".join([*lines, ""]).encode(encoding)), [TABLE], faults)
    names = [sheet.cells[1][code] for code in sheet.codes[1]]
    return dict(zip(sheet.numbers.tolist(), names, strict=True)), [str(fault) for fault in faults]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_read_in_chunks_keeps_every_row_and_its_number(encoding):
    assert read(LINES, encoding) == (dict(enumerate(NAMES, 2)), [])


def test_an_empty_line_and_a_repeated_header_deep_in_the_file_are_skipped():
    names, faults = read([*LINES[:100], "", *LINES[100:200], LINES[0], *LINES[200:]])
    assert list(names.values()) == NAMES and 101 not in names
    assert faults == ["file, row 202: This repeated header is skipped."]


def test_a_long_file_with_each_line_in_one_cell_is_split():
    assert read([f'"{line}"' for line in LINES])[0] == dict(enumerate(NAMES, 2))


def test_arrow_is_not_loaded_until_a_long_file_is_read():
    code = "import sys, formats.balance.reading, formats.toe.table; print('pyarrow' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
