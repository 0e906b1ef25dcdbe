"""Reads the hourly tables of a file. A fault in one row refuses that row, and a fault in a column the whole file."""

import re

from common.dates import today
from common.faults import Fault, Place, Refused, has_errors
from common.messages import say
from formats.hourly.blocks import ParsedSheet, block_of
from formats.hourly.columns import ScaledNumber, is_header, table_for
from formats.hourly.grid import Grid
from formats.hourly.intervals import clock_of
from formats.hourly.recognition import hourly_header
from formats.hourly.repeated_hour import resolve_repeated_hour
from formats.hourly.series import Series
from formats.hourly.times import read_times
from formats.hourly.units import parse_value_header
from formats.hourly.values import read_grades, read_values, refuse_corrected, refuse_exported_sums
from formats.readings import Readings
from formats.tables.conventions import DecimalMarks, is_month_first
from formats.tables.layout import Layout, lay_out
from formats.tables.numbers import AMBIGUOUS
from formats.tables.reader import DECIMAL_MARKS
from formats.tables.sources import InputFile, is_text, read_sheets
from formats.tables.style import Style

TYPE = "table/hourly"
_DIGIT = re.compile(r"\d")


def read(source: InputFile, decimal: str | None = None) -> Readings:
    faults: list[Fault] = []
    try:
        return _read(source, decimal, faults)
    except Refused as refusal:
        return Readings(TYPE, faults=refusal.faults + faults, refused=True)


def _read(source: InputFile, decimal: str | None, faults: list[Fault]) -> Readings:
    layouts = _lay_out(source, faults)
    month_first = is_month_first(layouts, faults)
    if has_errors(faults):
        raise Refused([])
    if not layouts:
        raise Refused.because(say("The file has no rows with hourly values."), file=source.name)

    marks = DecimalMarks(layouts, DECIMAL_MARKS[decimal] if decimal else "")
    grids = []
    for layout in layouts:
        styles = {
            each: Style(today(), month_first, marks.of(layout, each), layout.sheet.day_zero) for each in layout.columns
        }
        grids.append(Grid(layout, styles, faults))
    if any(fault.code == AMBIGUOUS for fault in faults):
        raise Refused([])

    series = Series()
    parts = [_parse_sheet(grid, series) for grid in grids]
    if len({part.clock for part in parts}) > 1:
        raise Refused.because(say("The file holds both gas and electricity. Load them apart."), file=source.name)
    _warn_if_cut(source, grids[0])
    block = block_of(parts, series, source.name)
    if block is None:
        raise Refused([Fault(say("No row can be read."), Place(source.name))])
    faults.sort(key=lambda fault: (fault.place.file, fault.place.sheet, fault.place.row or 0))
    return Readings(TYPE, sum(map(len, grids)), [block], faults=faults)


def _lay_out(source: InputFile, faults: list[Fault]) -> list[Layout]:
    sheets, about_files = read_sheets(source, is_header)
    faults += about_files
    layouts = []
    for sheet in sheets:
        if not any(cell != "" for row in sheet.rows for cell in row):
            continue
        if sheet.hidden:
            faults.append(Fault(say("This hidden sheet is ignored."), sheet.place(), "warning"))
        elif (header := hourly_header(sheet.rows)) is None:
            faults.append(Fault(say("This is not an hourly table, and is ignored."), sheet.place(), "warning"))
        elif (layout := lay_out(sheet, table_for(header), faults)) and layout.rows:
            _skip_calorific_words(layout, faults)
            layouts.append(layout)
    return layouts


def _skip_calorific_words(layout: Layout, faults: list[Fault]) -> None:
    """Ignore a column of calorific values that holds only words.

    Under “Calorische bovenwaarde”, Fluvius writes whether the value is provisional or final, and not the value itself.
    """
    for position, column in list(layout.columns.items()):
        if (title := parse_value_header(layout.headers[column.name])) and title.is_calorific:
            cells = {str(row[position]) for _number, row in layout.rows}
            if any(cells) and not any(map(_DIGIT.search, cells)):
                del layout.columns[position]
                place = layout.sheet.place(layout.header_index + 1, layout.headers.pop(column.name))
                faults.append(Fault(say("This column holds no calorific values, and is ignored."), place, "note"))


def _warn_if_cut(source: InputFile, grid: Grid) -> None:
    """Warn if a text file ends in a number without a line end. It would look whole even if it broke off there."""
    last = grid.layout.columns[max(grid.layout.columns)]
    is_whole_file = is_text(source) and grid.layout.sheet.file == source.name
    if is_whole_file and isinstance(last.kind, ScaledNumber) and source.data.rstrip(b"\0")[-1:] in b"0123456789,.":
        message = say("The file ends in this number, without a line end. Check that it is complete.")
        grid.warn(grid.numbers == len(grid.layout.sheet.rows), message, last.name)


def _parse_sheet(grid: Grid, names: Series) -> ParsedSheet:
    refuse_corrected(grid)
    series = names.of(grid)
    columns = read_values(grid)
    grades = read_grades(grid, columns)
    refuse_exported_sums(grid)
    start, end = read_times(grid)
    clock = clock_of(grid, start, end, series, columns)
    return ParsedSheet(
        grid,
        clock,
        series,
        resolve_repeated_hour(grid, start, end, series, columns, clock.interval.seconds),
        grades,
        columns,
    )
