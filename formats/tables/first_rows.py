"""Reads the first rows of each sheet, to tell what a file holds without reading it all."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from common.faults import Refused
from formats.decoding import decode_head
from formats.tables import limits
from formats.tables.delimited import head_rows
from formats.tables.one_column import split_lines
from formats.tables.sheet import Cell, Sheet
from formats.tables.sources import TABLE_SUFFIXES, InputFile, read_sheets

_ROWS = 60
_BYTES = 200_000
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ROW_END = re.compile(rb"</(\w+:|)row>")


def first_rows(
    source: InputFile, is_header: Callable[[str], bool], hint: re.Pattern[bytes]
) -> Iterator[list[list[Cell]]]:
    """Yield the first rows of each sheet. A damaged workbook or archive can raise almost any exception.

    An .xls can only be read whole, so it is passed over unless its bytes, in lower case, hold the `hint`.
    """
    yield from _first_rows(source, is_header, hint, limits.Budget(source.name), packed=False)


def _first_rows(
    source: InputFile, is_header: Callable[[str], bool], hint: re.Pattern[bytes], budget: limits.Budget, packed: bool
) -> Iterator[list[list[Cell]]]:
    sheets: list[Sheet] = []
    if source.data.startswith(_OLE):
        if hint.search(source.data[: limits.FILE_BYTES].replace(b"\0", b"").lower()):
            sheets = read_sheets(source, is_header)[0]
    elif not source.data.startswith(_ZIP):
        yield head_rows(decode_head(source.data, _BYTES), is_header)
    else:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:

            def read(name: str, most: int = limits.UNPACKED_BYTES) -> bytes:
                member = archive.getinfo(name)
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    return b""
                budget.spend_bytes(size := min(most, member.file_size))
                with archive.open(member) as stream:
                    return stream.read(size)

            names = archive.namelist()[: limits.PACKED_FILES]
            if "xl/workbook.xml" in names:
                from formats.tables.xlsx import read_xlsx

                parts = {
                    name: _xlsx_head(read(name, _BYTES)) if name.startswith("xl/worksheets/") else read(name)
                    for name in names
                    if name.endswith((".xml", ".rels")) and name != "xl/calcChain.xml"
                }
                sheets = read_xlsx(source.name, parts, budget)
            elif "content.xml" in names:
                from formats.tables.ods import read_ods

                sheets = read_ods(source.name, {"content.xml": _ods_head(read("content.xml"))}, budget)
            elif not packed:
                for name in names:
                    if name.lower().endswith(TABLE_SUFFIXES):
                        data = read(name, _BYTES + 1)  # one more, so that `decode_head` knows it is cut
                        whole = read(name, limits.FILE_BYTES) if data.startswith((_ZIP, _OLE)) else data
                        yield from _first_rows(InputFile(name, whole), is_header, hint, budget, packed=True)
    for sheet in sheets:
        with suppress(Refused):  # the reader that takes the file says why
            split_lines(sheet, is_header, budget)
        yield sheet.rows[:_ROWS]


def _xlsx_head(xml: bytes) -> bytes:
    ends = list(islice(_ROW_END.finditer(xml), _ROWS))
    if not ends:
        return xml if len(xml) < _BYTES else b"<worksheet><sheetData/></worksheet>"
    return xml[: ends[-1].end()] + b"</%bsheetData></%bworksheet>" % (ends[-1][1], ends[-1][1])


def _ods_head(xml: bytes) -> bytes:
    tables = []
    for table in islice(re.finditer(rb"<table:table[ >]", xml), limits.SHEETS):
        head = xml[table.end() : table.end() + _BYTES].partition(b"</table:table>")[0]
        pieces = head.split(b"</table:table-row>", _ROWS)[:-1]
        rows = (piece[piece.rfind(b"<table:table-row") :] + b"</table:table-row>" for piece in pieces)
        tables.append(b"<table>%b</table>" % b"".join(rows))
    return b"<tables>%b</tables>" % b"".join(tables)
