"""From a workbook or a folder to the cells of its three tables."""

from pathlib import Path

from common.dates import today
from common.faults import Fault, Place, Refused, has_errors
from common.messages import say
from formats.balance.columns import INFEED, PORTFOLIO, TABLES
from formats.hourly.grid import Grid
from formats.tables import limits
from formats.tables.book import header_test, lay_out_sheets, table_of
from formats.tables.conventions import Marks, is_month_first
from formats.tables.excerpts import Excerpt, excerpt_of
from formats.tables.layout import Layout
from formats.tables.reader import DECIMAL_MARKS
from formats.tables.schema import Table
from formats.tables.sheet import Sheet
from formats.tables.sources import InputFile, read_sheets
from formats.tables.style import Style

# From this size on, a CSV file in a folder is read by way of an excerpt.
LONG_FROM = 100_000

_is_header = header_test(TABLES)


def read_grids(path: Path, decimal: str | None, faults: list[Fault]) -> list[tuple[Grid, Excerpt | None]]:
    """Raises `Refused` where a table or its header is at fault."""
    excerpts: dict[str, Excerpt] = {}

    def shortened(member: Path) -> bytes:
        source = InputFile.from_path(member, limits.LONG_BYTES)
        if len(source.data) >= LONG_FROM and (excerpt := excerpt_of(source.name, source.data, _is_header, _hourly)):
            excerpts[source.name] = excerpt
            source = InputFile(source.name, excerpt.data)
        if len(source.data) > limits.FILE_BYTES:
            message = say(
                "Above {limit} MiB, a file must be a CSV in UTF-8 whose numbers are plain, with two decimals at most.",
                limit=limits.FILE_BYTES // limits.MIB,
            )
            raise Refused.because(message, file=source.name)
        return source.data

    source = InputFile.from_path(path, member=shortened)
    sheets, found = read_sheets(source, _is_header)
    layouts = _lay_out(source, sheets, found)
    faults += [excerpts[each.place.file].renumbered(each) if each.place.file in excerpts else each for each in found]
    for layout in layouts:
        if excerpt := excerpts.get(layout.sheet.file):
            layout.rows = [(int(excerpt.kept[number - 1]), row) for number, row in layout.rows]
    month_first = is_month_first(layouts, faults)
    marks = Marks(layouts, DECIMAL_MARKS[decimal] if decimal else "")
    is_whole = not has_errors(faults)
    grids = []
    for layout in layouts:
        styles = {
            each: Style(today(), month_first, marks.of(layout, each), layout.sheet.day_zero) for each in layout.columns
        }
        grids.append((Grid(layout, styles, faults), excerpts.get(layout.sheet.file)))
    if not is_whole:
        raise Refused([])
    return grids


def _hourly(sheet: Sheet) -> Table | None:
    return None if (table := table_of(sheet, TABLES)) is PORTFOLIO else table


def _lay_out(source: InputFile, sheets: list[Sheet], faults: list[Fault]) -> list[Layout]:
    """Those with rows. All three tables must be there, but only the infeed needs rows."""
    unreadable = has_errors(faults)
    layouts = [layout for layout in lay_out_sheets(sheets, TABLES, faults) if layout.rows]
    for table in TABLES:
        own = [sheet for sheet in sheets if table_of(sheet, TABLES) is table]
        if not own and not unreadable:
            message = say(
                "The table “{name}” is missing. Its columns are: {columns}. If it has no rows, give its header alone.",
                name=table.name,
                columns=", ".join(table.by_name),
            )
            faults.append(Fault(message, Place(source.name)))
        elif not has_errors(faults) and not any(layout.table is table for layout in layouts):
            message = say("The table “{name}” has no data rows.", name=table.name)
            faults.append(Fault(message, own[0].place(), "error" if table is INFEED else "warning"))
    return layouts
