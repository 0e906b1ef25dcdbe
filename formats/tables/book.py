"""Reads a workbook, folder or CSV file with a few known tables, each recognised by its name or else by its header."""

import re
from collections.abc import Callable, Iterator, Sequence

from common.dates import today
from common.faults import Fault, Place, has_errors
from common.memory import without_cycle_collection
from common.messages import say
from common.text import fold
from formats.tables import limits
from formats.tables.first_rows import first_rows
from formats.tables.layout import Layout, column_for, find_header, lay_out
from formats.tables.reader import Row, read_rows
from formats.tables.schema import Table
from formats.tables.sheet import Sheet
from formats.tables.sources import InputFile, read_sheets

_NUMBERING = re.compile(r"^[\d\W_]+|[\d\W_]+$")


@without_cycle_collection()
def read_tables(
    source: InputFile,
    tables: Sequence[Table],
    decimal: str | None = None,
    max_rows: int = limits.ROWS,
    max_bytes: int | None = None,
) -> tuple[dict[Table, list[Row]], list[Fault]]:
    """Read the rows of each table that is there, from all its sheets.

    If there is an error among the faults, some rows may be missing.
    """
    sheets, faults = read_sheets(source, header_test(tables), max_rows, max_bytes)
    layouts = lay_out_sheets(sheets, tables, faults)
    found: dict[Table, list[Row]] = {}
    for layout, rows in zip(layouts, read_rows(layouts, today(), decimal, faults), strict=True):
        found.setdefault(layout.table, []).extend(rows)
    if not any(found.values()) and not has_errors(faults):
        faults.append(Fault(say("The file has no data rows."), Place(source.name)))
    return found, faults


def lay_out_sheets(
    sheets: list[Sheet], tables: Sequence[Table], faults: list[Fault], are_whole: bool = True
) -> list[Layout]:
    layouts = []
    for sheet in (sheet for sheet in sheets if any(str(cell).strip() for row in sheet.rows for cell in row)):
        if sheet.hidden and not any(_is_named(sheet, table) for table in tables):
            faults.append(Fault(say("This hidden sheet is ignored."), sheet.place(), "warning"))
        elif (table := table_of(sheet, tables)) is None:
            faults.append(Fault(say("No table is recognised here, and it is ignored."), sheet.place(), "warning"))
        elif layout := lay_out(sheet, table, faults, are_whole):
            layouts.append(layout)
    return layouts


def table_of(sheet: Sheet, tables: Sequence[Table]) -> Table | None:
    return next((table for table in tables if _is_named(sheet, table)), None) or _by_header(sheet, tables)


def headers_in(source: InputFile, tables: Sequence[Table], hint: re.Pattern[bytes]) -> Iterator[tuple[Table, set[str]]]:
    """Yield the tables that the first rows show, each with the names of its columns.

    Importers use this to recognise their files.
    """
    try:
        for rows in first_rows(source, header_test(tables), hint):
            if table := _by_header(sheet := Sheet(source.name, "", rows), tables):
                yield table, find_header(sheet, table)[1]
    except Exception:  # a damaged archive raises almost anything, and the register's reader says what is wrong
        return


def header_test(tables: Sequence[Table]) -> Callable[[str], bool]:
    return lambda text: any(column_for(text, table) for table in tables)


def _is_named(sheet: Sheet, table: Table) -> bool:
    return fold(_NUMBERING.sub("", sheet.title)) in (fold(table.name), *table.spellings())


def _by_header(sheet: Sheet, tables: Sequence[Table]) -> Table | None:
    """Find the table that this sheet's header is meant for. If it lacks columns, reading it will say which."""
    fits = {}
    for table in tables:
        index, found = find_header(sheet, table)
        required = {column.name for column in table.columns if column.required}
        if len(found) < 2 or 2 * len(required & found) <= len(required):
            continue
        is_mostly_known = 2 * len(found) > sum(cell != "" for cell in sheet.rows[index])
        if is_mostly_known or (required <= found and len(found) > 3):
            fits[table] = len(found), required <= found
    return max(fits, key=fits.__getitem__, default=None)
