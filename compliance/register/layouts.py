"""Decides how a file's sheets are laid out: by their known headers, by a mapping, or by asking a person."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from common.faults import Fault, Refused
from common.messages import say
from common.text import fold
from compliance.columns import SERIES_CHECKS, kind_in_remark
from compliance.register.field_columns import FieldColumns
from compliance.register.identity import ROW_ID
from compliance.register.mapping.applying import MappedSheets
from compliance.register.mapping.checks import faults_in, faults_of_sheet
from compliance.register.mapping.document import ColumnMapping, Mapping, SheetMapping
from compliance.register.mapping.drafts import Draft, make_draft
from compliance.register.mapping.fitting import Fitted, fit
from compliance.register.mapping.meanings import known_slot
from compliance.register.mapping.questions import SMALL_VOLUME, is_unknown, party_names
from compliance.register.recognition import is_header, note_recognition, recognise, sheets_to_read
from compliance.register.records import Register
from compliance.register.remarks import split_remarks
from compliance.register.slots import Slot, slot_of
from compliance.register.tables import FLAT
from formats.tables.headers import find_any_header
from formats.tables.kinds import Choice, is_placeholder
from formats.tables.layout import MARKS, Layout, column_for, lay_out
from formats.tables.mends import Mend, apply_mends
from formats.tables.numbers import possible_values
from formats.tables.reader import Row
from formats.tables.rough_dates import split_remark
from formats.tables.schema import Table
from formats.tables.sheet import Sheet, as_text
from stations.columns import METERS, STATIONS, VOLUMES
from stations.columns.custom_fields import FIELDS


class NeedsMapping(Exception):
    def __init__(self, draft: Draft) -> None:
        self.draft = draft


@dataclass(frozen=True, slots=True)
class Approach:
    """How to go about a file. With `may_ask` a person is there, who is first offered the party's `saved` mappings."""

    mapping: Mapping | None = None
    mends: Sequence[Mend] = ()
    may_ask: bool = False
    must_ask: bool = False
    saved: Callable[[], Iterable[Mapping]] = tuple


BY_KNOWN_HEADERS = Approach()


@dataclass(slots=True)
class LaidOut:
    """`mapping` is the one that was used, and `field_rows` define the custom fields that it brings."""

    layouts: list[Layout]
    mapping: Mapping | None = None
    field_rows: list[Row] = field(default_factory=list)


def lay_out_file(
    sheets: list[Sheet], file: str, register: Register, today: date, approach: Approach, faults: list[Fault]
) -> LaidOut:
    """Lay out the sheets that hold a table, and report the others. Raises `NeedsMapping` only if it may ask."""
    sheets, mapping = sheets_to_read(sheets, faults), approach.mapping
    if approach.may_ask and sheets and not (mapping and not approach.must_ask):
        nearest, found, differences = _nearest([mapping] if mapping else approach.saved(), sheets, file)
        if nearest and not differences and not approach.must_ask:
            if (draft := make_draft(found, [], register, today)).has_news or faults_in(nearest):
                raise NeedsMapping(draft)
            mapping = nearest
        else:
            laid_out = None if approach.must_ask else _if_whole(sheets, register, today, approach, faults)
            if laid_out:
                return laid_out
            draft = make_draft(found, differences, register, today)
            if any(each.rows and len(each.columns) > 1 for each in draft.sheets):
                raise NeedsMapping(draft)
    if mapping is None:
        return _laid_out(_by_known_headers(sheets, faults), register, today, approach, faults)
    found, differences = fit(mapping, sheets, file)
    if wrong := faults_in(mapping, file) or differences:
        raise Refused(wrong)
    skipped = (each.sheet.place() for each in found if each.mapping and not each.mapping.table)
    faults += [Fault(say("The mapping skips this sheet."), place, "note") for place in skipped]
    mapped = [each for each in found if each.mapping and each.mapping.table]
    return replace(_laid_out(mapped, register, today, approach, faults), mapping=mapping)


def _nearest(
    mappings: Iterable[Mapping], sheets: list[Sheet], file: str
) -> tuple[Mapping | None, list[Fitted], list[Fault]]:
    """Return the mapping that differs least from the file, if one is about most columns of any of its sheets."""
    fits = [(each, *fit(each, sheets, file)) for each in mappings]
    related = [each for each in fits if any(_is_mostly_known(found) for found in each[1])]
    if related:
        return min(related, key=lambda each: len(each[2]))
    return None, fit(Mapping([]), sheets, file)[0], []


def _is_mostly_known(found: Fitted) -> bool:
    if found.mapping and found.mapping.header_row and not found.mapping.columns:  # only its header's row is given
        return True
    return 2 * sum(bool(found.column_for(each)) for each in found.header.headings) > len(found.header.headings)


def _laid_out(
    sheets: Sequence[Fitted | tuple[Sheet, Table]],
    register: Register,
    today: date,
    approach: Approach,
    faults: list[Fault],
) -> LaidOut:
    mapped = MappedSheets(register, FieldColumns(register, [], today), faults)

    def one(each: Fitted | tuple[Sheet, Table]) -> Layout | None:
        if isinstance(each, Fitted):
            return mapped.lay_out(each)
        return lay_out(each[0], mapped.custom.added_to(each[1], each[0]), faults)

    def defines_fields(each: Fitted | tuple[Sheet, Table]) -> bool:
        return (
            bool(each.mapping and each.mapping.table == FIELDS.name) if isinstance(each, Fitted) else each[1] is FIELDS
        )

    # The file's own custom fields are columns of its other sheets.
    layouts = [layout for each in sheets if defines_fields(each) and (layout := one(each))]
    mapped.custom = FieldColumns(register, list(layouts), today) if layouts else mapped.custom
    layouts += [layout for each in sheets if not defines_fields(each) and (layout := one(each))]
    faults += apply_mends(layouts, approach.mends) if approach.mends else ()
    mapped.translate()
    for layout in (each for each in layouts if each.table.name == FLAT.name):
        split_remarks(layout, faults)
    return LaidOut(layouts, None, mapped.field_rows)


def _by_known_headers(sheets: list[Sheet], faults: list[Fault]) -> list[Fitted | tuple[Sheet, Table]]:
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
    slots = {each.label: known_slot(each, FLAT, (header.title, sheet.title)) for each in header.headings}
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


def _if_whole(
    sheets: list[Sheet], register: Register, today: date, approach: Approach, faults: list[Fault]
) -> LaidOut | None:
    """Lay the sheets out by their known headers, unless that would leave something unread or unexplained."""
    copies = [replace(each, rows=list(map(list, each.rows))) if each.has_formats else each for each in sheets]
    found: list[Fault] = []
    laid_out = _laid_out(_by_known_headers(copies, found), register, today, approach, found)
    names = party_names(register) | {
        fold(as_text(row[position]))
        for layout in laid_out.layouts
        for position, column in layout.columns.items()
        if column.name == "dso" or layout.table.name == "parties"
        for _, row in layout.rows
    }
    given = {slot_of(name) for layout in laid_out.layouts for name in layout.headers}
    lacks_dso = any(slot.line for slot in given) and not {Slot("dso"), Slot("series")} <= given
    if lacks_dso or len(laid_out.layouts) < len(sheets) or not all(_is_whole(each, names) for each in laid_out.layouts):
        return None
    faults += found
    return laid_out


def _is_whole(layout: Layout, parties: set[str]) -> bool:
    header = [as_text(cell) for cell in layout.sheet.rows[layout.header_index]]
    read = {*layout.columns, *(position for position, text in enumerate(header) if text in (ROW_ID, MARKS))}
    if any(as_text(cell) for _, row in layout.rows for at, cell in enumerate(row) if cell != "" and at not in read):
        return False
    if ROW_ID in header:  # an export has no words of its own, so a strange one is a slip
        return True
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
            is_clear = not 0 < max((max(possible_values(text), default=0) for text in texts), default=0) < SMALL_VOLUME
        if not is_clear:
            return False
    return True
