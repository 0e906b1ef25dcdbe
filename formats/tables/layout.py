"""Finds a table on a sheet: its header, its columns, and the rows that hold data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import TypeAlias

from common.faults import Fault, Level, has_errors
from common.messages import Message, say
from common.text import fold, shorten, tidy
from formats.tables.formatting import apply_formatting
from formats.tables.kinds import Date, Number, Whole, Year
from formats.tables.schema import Column, Table
from formats.tables.sheet import SPREADSHEET_ERROR, Cell, Sheet
from formats.tables.stated_units import stated_unit_faults, wrong_in_header, wrong_unit
from formats.tables.units import is_a_unit, split_off

NumberedRows: TypeAlias = list[tuple[int, list[Cell]]]

HEADER_WITHIN_ROWS = 50
UNEVEN_ROW = "uneven_row"
# The header of the column in which citygate marks the faults of a file that it hands back. It is never read.
MARKS = "citygate_faults"

_BRACKETED = re.compile(r"([^\[(]*)[\[(](.*)[\])]\W*")
_UNIT = re.compile(
    r"[\[(].*[\])]|[-/%€°#]|eur|euro|barg?|mm|[km]wt?|n?m[³3].{0,8}|(?:[dj]{2}|[yja]{4})[-/.]mm[-/.]\w{2,4}|[yja]{4}"
    r"|(?:yes|ja|oui|y|j|o) ?/ ?(?:no|neen?|non|n)|date|datum|year|jaar|année|text|tekst|texte|units?|eenheid|unités?",
    re.IGNORECASE,
)
_SIGNS = re.compile(r"[€$£%‰]")
TOTAL = re.compile(r"(?:grand|eind|sub|sous)?(?:tota+l|totaux|totalen|totals|som|sum|somme)(?:general|generaal)?")
_DATED = re.compile(r"(?:19|20)\d\d(?:\.0)?|\d+([-. ])\d\d?\1\d+")
FIGURE = re.compile(r"[-+€\d\s.,'’]*(?:stations?|meters?|compteurs?)?", re.IGNORECASE)


@dataclass(slots=True)
class Layout:
    """A table as it was found on a sheet.

    `columns` maps a position to its column; `headers` a column's name to what the file calls it.
    """

    sheet: Sheet
    table: Table
    columns: dict[int, Column]
    headers: dict[str, str]
    rows: NumberedRows
    # The row and the text that give a column's unit, by its position: in brackets after the header, or under it.
    units: dict[int, tuple[int, str]] = field(default_factory=dict)
    header_index: int = 0
    # The positions of the sheet's columns that are knowingly left unread, and of columns that it does not have itself.
    skipped: set[int] = field(default_factory=set)
    added: set[int] = field(default_factory=set)
    # What stood after a value and has no column of its own, by row.
    notes: dict[int, list[str]] = field(default_factory=dict)


def header_spellings(cell: Cell) -> tuple[str, ...]:
    """Return the spellings under which a header cell is looked up: whole, then without a unit in brackets."""
    if not isinstance(cell, str) or len(cell) > 200:
        return ()
    match = _BRACKETED.fullmatch(tidy(cell)) if "(" in cell or "[" in cell else None
    return (fold(cell), fold(match[1])) if match else (fold(cell),)


def column_for(cell: Cell, table: Table) -> Column | None:
    for spelling in header_spellings(cell):
        if (column := table.by_spelling.get(spelling)) and (not column.whole_header or spelling == fold(str(cell))):
            return column
    if isinstance(cell, str) and len(cell) <= 200:
        name, unit = split_off(tidy(cell))
        if unit and (column := table.by_spelling.get(fold(name))) and column.unit and is_a_unit(unit):
            return column
    return None


def find_header(sheet: Sheet, table: Table) -> tuple[int, set[str]]:
    """Return the index of the row that names most of the table's columns, and their names."""
    best: tuple[int, set[str]] = 0, set()
    filled = (index for index, row in enumerate(sheet.rows) if not is_empty(row))
    for _, index in zip(range(HEADER_WITHIN_ROWS), filled, strict=False):
        names = {column.name for cell in sheet.rows[index] if (column := column_for(cell, table))}
        if len(names) > len(best[1]):
            best = index, names
    return best


def lay_out(sheet: Sheet, table: Table, faults: list[Fault], is_whole: bool = True) -> Layout | None:
    """Match a sheet's header to the table, and collect its rows.

    Return None if the header is at fault. Whatever is skipped is reported. Rows that are read later must go through
    `data_rows`.
    """

    def report(level: Level, message: Message, row: int, column: str = "") -> None:
        faults.append(Fault(message, sheet.place(row, column), level))

    start, _ = find_header(sheet, table)
    header = [tidy(str(cell)) for cell in sheet.rows[start]]
    layout = Layout(sheet, table, {}, {}, [], header_index=start)
    before = sum(fault.level == "error" for fault in faults)

    named = [(text, column_for(text, table)) for text in header]
    wrong = [column and wrong_in_header(column, _unit_in(text, column, table)) for text, column in named]
    sound = {column.name for (_, column), message in zip(named, wrong, strict=True) if column and not message}
    for position, (text, column) in enumerate(named):
        # Beside the volume in m³, one in kWh is just another column.
        if column is None or (wrong[position] and column.name in sound):
            if text and text != MARKS:
                report("warning", say("This column is not known, and is ignored."), start + 1, shorten(text))
        elif column.name in layout.headers:
            report(
                "error",
                say("This column means the same as “{other}”.", other=layout.headers[column.name]),
                start + 1,
                text,
            )
        else:
            layout.columns[position], layout.headers[column.name] = column, text
            if unit := _unit_in(text, column, table) or ((match := _BRACKETED.fullmatch(text)) and match[2]):
                layout.units[position] = start + 1, unit
            if message := wrong[position]:
                report("error", message, start + 1, text)
    for column in table.columns:
        if column.required and column.name not in layout.headers:
            report("error", _missing(column), start + 1)

    return with_rows(layout, faults, is_whole, is_sound=sum(fault.level == "error" for fault in faults) == before)


def _missing(column: Column) -> Message:
    if column.may_be_empty:
        return say("The required column “{name}” is missing. Add it, even if its cells stay empty.", name=column.name)
    return say("The required column “{name}” is missing.", name=column.name)


def with_rows(layout: Layout, faults: list[Fault], is_whole: bool = True, is_sound: bool = True) -> Layout | None:
    """Collect the rows of a layout that has its columns. Return None if a unit is wrong, or the header is not sound."""
    sheet, start, found = layout.sheet, layout.header_index, list[Fault]()
    rows = filled_rows(sheet.rows[start + 1 :], start + 2)
    if rows and is_units_row(rows[0][1]):
        number, units = rows.pop(0)
        found.append(Fault(say("This row of units is skipped."), sheet.place(number), "note"))
        for position, column in layout.columns.items():
            if position < len(units) and (unit := tidy(str(units[position]))):
                layout.units[position] = number, unit
                if message := wrong_unit(column, unit):
                    found.append(Fault(message, sheet.place(number, layout.headers[column.name])))
    faults += found
    if has_errors(found) or not is_sound:
        return None
    layout.rows = data_rows(layout, rows, faults, is_whole)
    found = list(stated_unit_faults(layout))
    apply_formatting(layout, found)
    faults += found
    return None if has_errors(found) else layout


def filled_rows(rows: list[list[Cell]], first_number: int) -> NumberedRows:
    return [(number, row) for number, row in enumerate(rows, first_number) if not is_empty(row)]


def data_rows(layout: Layout, rows: NumberedRows, faults: list[Fault], are_last: bool) -> NumberedRows:
    """Return the rows that hold data, each padded to the header's length."""
    sheet, header, kept = layout.sheet, layout.sheet.rows[layout.header_index], []
    if are_last and rows and _is_total_row(rows[-1][1], layout):
        faults.append(Fault(say("This total row is skipped."), sheet.place(rows.pop()[0]), "note"))
    named = (
        {position for position, cell in enumerate(header) if tidy(str(cell))} | layout.columns.keys() | layout.skipped
    )
    width = max(named) + 1
    unnamed = set(range(width)).difference(named)
    # Only where rows keep to the header's length does an extra, empty cell mean anything.
    is_even = sheet.separator == "," and any(len(row) == len(header) for _, row in chain(layout.rows, rows))
    for numbered in rows:
        number, row = numbered
        if row == header:
            faults.append(Fault(say("This repeated header is skipped."), sheet.place(number), "note"))
            continue
        if (len(row) > width and sheet.separator) and (
            not is_empty(row[width:]) or (is_even and len(row) > len(header) and _splits_a_number(row, layout))
        ):
            message = say(
                "This row has more cells than the header. Is there a “{separator}” inside a value?",
                separator=sheet.separator,
            )
            faults.append(Fault(message, sheet.place(number), code=UNEVEN_ROW))
            continue
        if len(row) < width:
            row.extend([""] * (width - len(row)))
        kept.append(numbered)
    if unnamed or (not sheet.separator and any(len(row) > width for _, row in kept)):
        for number, row in kept:
            if not is_empty([*(row[position] for position in unnamed), *row[width:]]):
                message = say("Values in a column without a header are ignored.")
                faults.append(Fault(message, sheet.place(number), "warning"))
                break
    return kept


def is_empty(row: Sequence[Cell]) -> bool:
    if row and isinstance(row[0], str) and row[0][:1].isalnum():
        return False
    return not any(not isinstance(cell, str) or tidy(cell) for cell in row if cell != "")


def _splits_a_number(row: Sequence[Cell], layout: Layout) -> bool:
    """Tell whether an unquoted `14,7` may have become two cells, and pushed the rest of the row one column on."""
    return any(
        isinstance(column.kind, Number | Whole)
        and str(row[position])[-1:].isdigit()
        and str(row[position + 1]).isdigit()
        for position, column in layout.columns.items()
    )


def _unit_in(header: str, column: Column, table: Table) -> str:
    """Return the unit in a header.

    If the whole header is a known name, as `Volume (A)` is, only signs such as € and % count.
    """
    if table.by_spelling.get(fold(header)) is column:
        return "".join(_SIGNS.findall(header)) if column.unit else ""
    if (match := _BRACKETED.fullmatch(header)) and table.by_spelling.get(fold(match[1])) is column:
        return " ".join([*_SIGNS.findall(match[1]), match[2]])
    return split_off(header)[1]


def is_units_row(row: Sequence[Cell]) -> bool:
    texts = [text for cell in row if (text := tidy(str(cell)))]
    return all(len(text) < 40 and (_UNIT.fullmatch(text) or is_a_unit(text)) for text in texts) and not any(
        FIGURE.fullmatch(text) and text not in "-€" for text in texts
    )


def _is_total_row(row: Sequence[Cell], layout: Layout) -> bool:
    """Tell whether a row is a total: a word for “total”, then only figures.

    It must have no key or date of its own, since a station may well be named Total.
    """
    first, *others = (text for cell in row if (text := tidy(str(cell))))
    label = fold(re.sub(r"\(.*\)|\d+.*", "", first[:200]))
    figures = (len(text) < 40 and (FIGURE.fullmatch(text) or SPREADSHEET_ERROR.fullmatch(text)) for text in others)
    if not TOTAL.fullmatch(label) or not all(figures):
        return False
    for position, column in layout.columns.items():
        text = tidy(str(row[position])) if position < len(row) else ""
        if text not in ("", first) and (
            column is layout.table.columns[0] or (isinstance(column.kind, Date | Year) and _DATED.fullmatch(text))
        ):
            return False
    return True
