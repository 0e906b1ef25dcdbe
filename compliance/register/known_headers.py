"""Takes a file by the headers that the manual lists, and judges whether that leaves anything to ask."""

from common.faults import Fault
from common.messages import say
from common.text import fold
from compliance.columns import SERIES_CHECKS, kind_in_remark
from compliance.register.identity import ROW_ID
from compliance.register.mapping.asks import SMALL_VOLUME, is_unknown
from compliance.register.mapping.checks import faults_of_sheet
from compliance.register.mapping.document import ColumnMapping, SheetMapping
from compliance.register.mapping.fitting import Fitted
from compliance.register.mapping.meanings import has_its_unit, known_slot
from compliance.register.mapping.questions import party_names
from compliance.register.recognition import is_header, note_recognition, recognise
from compliance.register.records import Register
from compliance.register.slots import Slot, slot_of
from compliance.register.tables import FLAT
from formats.tables.asides import find_asides
from formats.tables.headers import Heading, find_any_header
from formats.tables.kinds import Choice, is_placeholder
from formats.tables.layout import MARKS, Layout, column_for
from formats.tables.rough_dates import split_remark
from formats.tables.schema import Table
from formats.tables.sheet import Sheet, as_text
from formats.tables.survey import typical_figure
from stations.columns import METERS, STATIONS, VOLUMES


def by_known_headers(sheets: list[Sheet], faults: list[Fault]) -> list[Fitted | tuple[Sheet, Table]]:
    found: list[Fitted | tuple[Sheet, Table]] = []
    tables = recognise(sheets)
    # A list describes today, and `stations` beside `changes` does not.
    keeps_stations = any(table and table.name == "changes" for table in tables)
    for sheet, table in zip(sheets, tables, strict=True):
        may_be_wide = table in (None, FLAT, METERS, VOLUMES, SERIES_CHECKS) or (
            table is STATIONS and not keeps_stations
        )
        if may_be_wide and (wide := _as_wide_list(sheet, faults)):
            found.append(wide)
            continue
        note_recognition(sheet, table, len(sheets) == 1, faults)
        found += [(sheet, table)] if table else []
    return found


def _as_wide_list(sheet: Sheet, faults: list[Fault]) -> Fitted | None:
    """Return the mapping of a list whose known headers name lines or years, which needs no person."""
    header = find_any_header(sheet, is_header)
    slots = {each.label: _readable_slot(each, (header.title, sheet.title)) for each in header.headings}
    if not any(slot and (slot.line or slot.year) for slot in slots.values()):
        return None
    if any(column_for(each.text, VOLUMES) is VOLUMES["year"] or each.text == ROW_ID for each in header.headings):
        return None
    columns = [ColumnMapping(label, *slot) if slot else ColumnMapping(label) for label, slot in slots.items()]
    mapping = SheetMapping(sheet.title, FLAT.name, header.index + 1, columns)
    if any(faults_of_sheet(mapping)) or "date" in map(fold, slots):
        return None
    unknown = (sheet.place(header.index + 1, label) for label, slot in slots.items() if not slot and label != MARKS)
    faults += [Fault(say("This column is not known, and is ignored."), place, "warning") for place in unknown]
    return Fitted(sheet, header, mapping)


def _readable_slot(heading: Heading, titles: tuple[str, ...]) -> Slot | None:
    """A year's volume in kWh is just another column, since it cannot be converted."""
    slot = known_slot(heading, FLAT, titles)
    return None if slot and slot.year and not has_its_unit(heading, FLAT[slot.name]) else slot


def is_whole(layouts: list[Layout], register: Register) -> bool:
    """Tell whether known headers have left nothing unread or unexplained."""
    names = party_names(register) | {
        fold(as_text(row[position]))
        for layout in layouts
        for position, column in layout.columns.items()
        if column.name == "dso" or layout.table.name == "parties"
        for _, row in layout.rows
    }
    given = {slot_of(name) for layout in layouts for name in layout.headers}
    lacks_dso = any(slot.line for slot in given) and not {Slot("dso"), Slot("series")} <= given
    return not lacks_dso and all(_is_whole(each, names) for each in layouts)


def _is_whole(layout: Layout, parties: set[str]) -> bool:
    header = [as_text(cell) for cell in layout.sheet.rows[layout.header_index]]
    read = {*layout.columns, *(position for position, text in enumerate(header) if text in (ROW_ID, MARKS))}
    if any(as_text(cell) for _, row in layout.rows for at, cell in enumerate(row) if cell != "" and at not in read):
        return False
    if ROW_ID in header:  # an export has no words of its own, so a strange one is a slip
        return True
    if layout.table.name in (FLAT.name, STATIONS.name, METERS.name) and _has_asides(layout):
        return False
    for position, column in layout.columns.items():
        slot = slot_of(column.name)
        if not (isinstance(column.kind, Choice) or slot.name in ("annual_volume", "volume", "last_control")):
            continue
        texts = {as_text(cell) for cell in {row[position] for _, row in layout.rows}} - {""}
        if slot.name == "last_control":
            kinds = (kind_in_remark(split_remark(text)[1]) for text in texts if not is_placeholder(text))
            is_clear = slot._replace(name="last_control_kind").key in layout.headers or all(kinds)
        elif isinstance(column.kind, Choice):
            is_clear = not any(is_unknown(text, column, parties) for text in texts)
        else:
            is_clear = not 0 < typical_figure(texts) < SMALL_VOLUME
        if not is_clear:
            return False
    return True


def _has_asides(layout: Layout) -> bool:
    asides = find_asides(layout.sheet, find_any_header(layout.sheet, is_header)).rows
    return any(number - 1 in asides for number, _ in layout.rows)
