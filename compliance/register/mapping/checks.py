"""Finds what is wrong with a mapping itself: unknown names, open questions, and meanings that clash or lack."""

from collections.abc import Iterable, Iterator

from common.faults import Fault, Place, Refused
from common.messages import Message, say
from common.text import fold, shorten
from compliance.columns import CONTROL_KIND
from compliance.register.mapping.asks import FAILED, NOT_DONE
from compliance.register.mapping.document import ColumnMapping, Mapping, SheetMapping
from compliance.register.mapping.meanings import FIELD_OF, PER_LINE, PER_YEAR, TABLE_NAMED, meanings_in
from compliance.register.tables import FLAT, OF_A_CONTROL
from formats.tables.scales import SCALES
from formats.tables.schema import Table
from stations.columns import LINE
from stations.columns.custom_fields import FIELD_TYPE, NAME_LENGTH, check_field_name

_FIRST_YEAR, _LAST_YEAR = 1920, 2199


def faults_in(mapping: Mapping, file: str = "") -> list[Fault]:
    """Return the mapping's faults, each at its sheet and column."""
    faults = [
        Fault(message, Place(file, sheet.sheet, None, header))
        for sheet in mapping.sheets
        for header, message in faults_of_sheet(sheet)
    ]
    if not any(sheet.table for sheet in mapping.sheets):
        faults.append(Fault(say("Every sheet is skipped. Say what at least one of them holds."), Place(file)))
    return faults


def faults_of_sheet(sheet: SheetMapping) -> Iterator[tuple[str, Message]]:
    """Yield each fault with the header that it is about, which is empty for the sheet as a whole."""
    if sheet.table is None:
        return
    if (table := TABLE_NAMED.get(sheet.table)) is None:
        yield "", _not_among(sheet.table, TABLE_NAMED)
        return
    seen: dict[object, str] = {}
    said: list[tuple[str | None, Message]] = []
    for column in sheet.used:
        # Columns that differ only by line or year share their questions.
        own = [each for each in _of_column(column, table) if (column.means, each) not in said]
        said += [(column.means, each) for each in own if column.line or column.year]
        yield from ((column.header, message) for message in own)
        key = column.slot._replace(line=column.line.casefold()), fold(column.field_name)
        if (other := seen.setdefault(key, column.header)) != column.header:
            yield column.header, _twice(column, other, table)
    names = {column.means for column in sheet.used}
    for name, value in sheet.defaults.items():
        if name not in table.by_name or name in names:
            yield "", _not_among(name, table.by_name.keys() - names)
        elif not value:
            yield "", say("No column gives “{name}”. Choose one, or give a value for all rows.", name=table[name].label)
    if table is FLAT:
        yield from _of_list(sheet)
        return
    for each in table.columns:
        if each.must_be_filled and each.name not in (*names, *sheet.defaults):
            yield "", say("One of the columns must be “{name}”.", name=each.label)


def _of_column(column: ColumnMapping, table: Table) -> Iterator[Message]:
    if column.means not in meanings_in(table):
        yield _not_among(column.means or "", meanings_in(table))
        return
    if column.line and (table is not FLAT or column.means not in PER_LINE or len(column.line) > LINE.kind.length):  # type: ignore[attr-defined]
        yield say("“{value}” cannot be the line of this column.", value=shorten(column.line))
    if column.year and (
        table is not FLAT or column.means not in PER_YEAR or not _FIRST_YEAR <= column.year <= _LAST_YEAR
    ):
        yield say("{year} cannot be the year of this column.", year=column.year)
    if column.means in FIELD_OF:
        yield from _of_field(column)
    elif column.stated_unit and not column.unit:
        yield say("Say which unit “{unit}” is.", unit=column.stated_unit)
    elif column.unit and column.unit not in (scales := SCALES.get(table[column.means].read_in, {})):
        yield _not_among(column.unit, scales)
    for text in (text for text, answer in column.values.items() if answer is None):
        yield say("Say what “{value}” means.", value=text) if text else say("Say what an empty cell means.")
    for remark, kind in column.kinds.items():
        if kind is None:
            yield say("Say what a date with “{remark}” is.", remark=remark) if remark else _WHICH_KIND
        elif kind and kind not in (*CONTROL_KIND.labels, NOT_DONE, *FAILED):
            yield _not_among(kind, (*CONTROL_KIND.labels, NOT_DONE, *FAILED))


_WHICH_KIND = say("Say which kind of control a date without a remark is.")


def _of_field(column: ColumnMapping) -> Iterator[Message]:
    try:
        check_field_name(column.field_name, FLAT)
    except Refused as refusal:
        yield refusal.faults[0].message
    if len(column.field_name.rpartition(": ")[2]) > NAME_LENGTH:
        yield say("“{value}” is longer than {limit} characters.", value=shorten(column.field_name), limit=NAME_LENGTH)
    if column.field_type not in FIELD_TYPE.labels:
        yield _not_among(column.field_type, FIELD_TYPE.labels)


def _of_list(sheet: SheetMapping) -> Iterator[tuple[str, Message]]:
    names = {column.means for column in sheet.used}
    if "station" not in names:
        if "serial" not in names or not names <= {"serial", *OF_A_CONTROL} or any(each.line for each in sheet.used):
            yield "", say("One of the columns must be “{name}”.", name=FLAT["station"].label)
        return
    of_meters = [column for column in sheet.used if column.means in PER_LINE]
    if any(column.line for column in of_meters):
        message = say("The meters stand side by side, so say which line this column is about.")
        yield from ((column.header, message) for column in of_meters if not column.line)
        if "line" in names:
            yield "", say("Meters that stand side by side have no column for the line.")
    elif of_meters and names.isdisjoint(("line", "serial")) and "line" not in sheet.defaults:
        yield of_meters[0].header, say("This is about a meter, so a column must give its line or its serial number.")


def _twice(column: ColumnMapping, other: str, table: Table) -> Message:
    if table is FLAT and column.means in (*PER_LINE, *PER_YEAR):
        return say("This column means the same as “{other}”. Give each its own line or year.", other=other)
    return say("This column means the same as “{other}”.", other=other)


def _not_among(value: str, options: Iterable[str]) -> Message:
    listed = ", ".join(sorted(options))
    return say("“{value}” is not one of: {options}.", value=shorten(value), options=shorten(listed, 600) or "–")
