"""Recognises which table a sheet holds: by its name, or else by its header."""

import re

from common.faults import Fault
from common.messages import say
from common.text import fold
from compliance.register.tables import FLAT, GUIDE, ONLY_BY_NAME, TABLES
from formats.tables.layout import find_header, header_spellings
from formats.tables.schema import Table
from formats.tables.sheet import Sheet
from stations.columns import LINES, METERS, SPARES, STATIONS

_BY_NAME = {spelling: table for table in (*TABLES, GUIDE) for spelling in (fold(table.name), *table.spellings())}
_HEADERS = {spelling for table in (FLAT, *TABLES) for spelling in table.by_spelling}
_BY_HEADER = [table for table in TABLES if table not in ONLY_BY_NAME]
_NUMBERING = re.compile(r"^[\d\W_]+|[\d\W_]+$")


def is_header(text: str) -> bool:
    return not _HEADERS.isdisjoint(header_spellings(text))


def sheets_to_read(sheets: list[Sheet], faults: list[Fault]) -> list[Sheet]:
    """Return the sheets that may hold a table, and report any other with content."""
    filled = [sheet for sheet in sheets if any(str(cell).strip() for row in sheet.rows for cell in row if cell != "")]
    if filled:
        # An empty CSV file suggests a failed export. An empty sheet in a workbook is nothing unusual.
        empty = (sheet for sheet in sheets if sheet.separator and not any(sheet is each for each in filled))
        faults += [Fault(say("This file is empty, and is ignored."), sheet.place(), "warning") for sheet in empty]
    kept = []
    for sheet in (sheet for sheet in filled if _by_name(sheet) is not GUIDE):
        if sheet.hidden and _by_name(sheet) is None:
            faults.append(Fault(say("This hidden sheet is ignored."), sheet.place(), "warning"))
        else:
            kept.append(sheet)
    return kept


def recognise(sheets: list[Sheet]) -> list[Table | None]:
    named = list(map(_by_name, sheets))
    return [_table_of(sheet, own, len(sheets) == 1, named) for sheet, own in zip(sheets, named, strict=True)]


def note_recognition(sheet: Sheet, table: Table | None, alone: bool, faults: list[Fault]) -> None:
    if table is None:
        message = say(
            "No table is recognised here. A list needs a header row with at least station, dso, series, line, "
            "serial and installed_on."
        )
        faults.append(Fault(message, sheet.place(), "error" if alone else "warning"))
    elif table is not FLAT and table is not _by_name(sheet):
        faults.append(Fault(say("By its columns, this is the table “{name}”.", name=table.name), sheet.place(), "note"))


def _by_name(sheet: Sheet) -> Table | None:
    table = _BY_NAME.get(fold(_NUMBERING.sub("", sheet.title)))
    return None if table and table in ONLY_BY_NAME and _holds_something_else(sheet, table) else table


def _holds_something_else(sheet: Sheet, table: Table) -> bool:
    """Tell whether a sheet only shares the table's name, as “Appareils” does if it lists stations and their meters."""
    has_no_key = not any(table[name].required for name in find_header(sheet, table)[1])
    return has_no_key or {"station", "series"} <= find_header(sheet, FLAT)[1]


def _table_of(sheet: Sheet, by_name: Table | None, alone: bool, others_named: list[Table | None]) -> Table | None:
    flat = find_header(sheet, FLAT)[1]
    has_station_side, has_meter_side = bool(flat & {"dso", "series"}), bool(flat & {"serial", "line"})
    # In a workbook with both `stations` and `meters`, a look-up column in one does not make it a flat list.
    is_split = STATIONS in others_named and METERS in others_named
    if by_name and (by_name not in (STATIONS, METERS) or is_split) and not (alone and {"series", "serial"} <= flat):
        return by_name
    if has_station_side and has_meter_side and "station" in flat:
        return FLAT
    if by_name:
        return by_name

    matched = {table.name: find_header(sheet, table)[1] for table in _BY_HEADER}
    fitting = [
        table
        for table in _BY_HEADER
        if table not in (LINES, SPARES)
        and len(matched[table.name]) > 2
        and all(column.name in matched[table.name] for column in table.columns if column.required)
    ]
    best = max(fitting, key=lambda table: len(matched[table.name]), default=None)
    if best and len(matched[best.name]) >= len(flat):
        return best
    # Near enough to be meant as a table: reading it as one names the columns that it lacks.
    nearest = max(_BY_HEADER, key=lambda table: len(matched[table.name]))
    if len(flat) >= max(len(matched[nearest.name]), 2 if alone else 4):
        return FLAT
    return nearest if len(matched[nearest.name]) >= (3 if alone else 4) else None
