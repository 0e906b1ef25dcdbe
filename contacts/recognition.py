"""Recognises a file as a contact sheet. Every upload passes here, so a search of its bytes rules most out unparsed."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import PurePosixPath

from common.faults import Refused
from common.text import fold
from contacts.columns import CONTACTS, TABLES
from core.parties.columns import PARTIES
from formats.tables import limits
from formats.tables.layout import column_for, find_header
from formats.tables.schema import Table
from formats.tables.sheet import Sheet
from formats.tables.sources import TABLE_SUFFIXES, InputFile, read_sheets

MOST_BYTES = limits.MIB
MOST_ROWS = 5_000

_PEEK_BYTES, _PEEK_PARTS = 200_000, 20
# Each accepted heading for a number, an e-mail address or the invoicing company contains one of these.
_HINTS = (b"mail", b"courriel", b"phone", b"foon", b"gsm", b"mobi", b"portable", b"juridi", b"legal", b"company")
_MORE_HINTS = re.compile(rb"\b(?:t(?:e|[\x80-\xff]{1,2})l\b|onderneming\b|entreprise\b|soci(?:e|[\x80-\xff]))")
_HOLDS_CELLS = re.compile(r"xl/sharedStrings\.xml|xl/worksheets/[^/]+\.xml|content\.xml")


def is_contact_sheet(source: InputFile) -> bool:
    """Tell whether the file holds contact tables only. One with other tables too goes to the register's importer."""
    if len(source.data) > MOST_BYTES or not _has_a_hint(source):
        return False
    try:
        sheets, _faults = read_sheets(source, is_header, MOST_ROWS)
    except Refused:
        return False
    others = [sheet for sheet in sheets if table_of(sheet) is None]
    return len(others) < len(sheets) and not any(_is_a_table(sheet) for sheet in others if not sheet.hidden)


def is_header(text: str) -> bool:
    return any(column_for(text, table) for table in TABLES)


def table_of(sheet: Sheet) -> Table | None:
    """Return the contact table that this worksheet holds, if any."""
    if {"code", "name", "role"} <= find_header(sheet, PARTIES)[1]:
        return None
    for table in TABLES:
        index, found = find_header(sheet, table)
        if len(found) < 2:
            continue
        # A list of stations can have a name and a telephone number too, but most of its columns are others.
        mostly = 2 * len(found) > sum(cell != "" for cell in sheet.rows[index])
        required = {column.name for column in table.columns if column.required}
        is_named = fold(sheet.title) in (fold(table.name), *table.spellings())
        if (required <= found and (mostly or is_named)) or (mostly and is_named):
            return table
    # Accept a near miss as contacts, so that the import can say which column is missing.
    index, found = find_header(sheet, CONTACTS)
    return CONTACTS if found & {"email", "mobile"} and 2 * len(found) > len(sheet.rows[index]) else None


def _is_a_table(sheet: Sheet) -> bool:
    return any(len(row) - row.count("") > 1 for row in sheet.rows)


def _has_a_hint(source: InputFile) -> bool:
    try:
        for start in _starts(source.data):
            text = start.replace(b"\0", b"").lower()
            if start.startswith(b"PK") or any(hint in text for hint in _HINTS) or _MORE_HINTS.search(text):
                return True
    except Exception:  # a damaged archive raises almost anything, and the register's reader says what is wrong
        return False
    return False


def _starts(data: bytes) -> Iterator[bytes]:
    """Yield the first bytes of the file or, for an archive or workbook, of each part that holds cells."""
    if not data.startswith(b"PK\x03\x04"):
        yield data[:_PEEK_BYTES]
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [
            part
            for part in archive.infolist()
            if part.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            and (_HOLDS_CELLS.fullmatch(part.filename) or PurePosixPath(part.filename).suffix.lower() in TABLE_SUFFIXES)
        ]
        for part in parts[:_PEEK_PARTS]:
            with archive.open(part) as stream:
                yield stream.read(_PEEK_BYTES)
