"""Proposes what a sheet holds and what its columns mean. A person sees every guess before it is applied."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import date

from common.faults import BadValue
from common.text import fold, tidy
from compliance.columns import CONTROLS, COSTS, SERIES_CHECKS
from compliance.columns.instruments import INSTRUMENTS, KIND
from compliance.register.identity import ROW_ID
from compliance.register.mapping import vocabulary
from compliance.register.mapping.asks import is_unknown
from compliance.register.mapping.document import ColumnMapping, SheetMapping
from compliance.register.mapping.meanings import PER_LINE, PER_YEAR, has_its_unit, known_slot, meanings_in, parts_of
from compliance.register.mapping.neighbours import complete_slots
from compliance.register.mapping.questions import party_names
from compliance.register.records import Register
from compliance.register.slots import Slot
from compliance.register.tables import FLAT, OF_A_CONTROL, OF_INSTRUMENTS, ONLY_BY_NAME
from formats.tables.asides import SECTION
from formats.tables.kinds import Choice, Number, Text
from formats.tables.layout import MARKS, column_for
from formats.tables.schema import Column, Table
from formats.tables.style import Style
from formats.tables.survey import ColumnSurvey, SheetSurvey
from stations.columns import METER_FIT, METERS, STATIONS, VOLUMES
from stations.columns.custom_fields import NAME_LENGTH

_ANY_FIGURE = Number(6, -(10**12), 10**12, rounds=True, percentage=True)
_ANY_DAY = Style(date(2099, 12, 31), decimal_mark=".")
# What a column headed by a bare year may hold, in the order in which its title and its cells are tried.
_IN_A_YEAR = (
    "last_series_deviation",
    "annual_volume",
    "last_series_check",
    "last_series_verdict",
    "last_control_kind",
    "last_control",
)
_LARGEST_DEVIATION = 5
_MOST_CHOICES = 8
_NEARLY_ITS_NAME = 95


def propose_sheet(sheet: SheetSurvey, recognised: Table | None, register: Register) -> SheetMapping:
    """Propose a table and its columns. `recognised` is the table that the sheet's name or known headers point to."""
    if recognised and recognised in ONLY_BY_NAME and (recognised is INSTRUMENTS or not _is_complete(sheet, recognised)):
        recognised = None  # its name alone says little
    if recognised and recognised not in (FLAT, STATIONS, METERS) and _is_complete(sheet, recognised):
        return propose_columns(sheet, recognised, register)
    as_list = _slots(sheet, FLAT)
    if not recognised and _lists_other_instruments(sheet):
        return propose_columns(sheet, INSTRUMENTS, register) if _is_instrument_list(sheet) else SheetMapping(sheet.name)
    for table in filter(None, (recognised, CONTROLS, SERIES_CHECKS, COSTS, VOLUMES)):
        if table is not FLAT and _is_complete(sheet, table) and len(_slots(sheet, table)) >= len(as_list):
            return propose_columns(sheet, table, register)
    has_key = any(slot.name in ("station", "serial") for slot in as_list.values())
    if has_key and (len(as_list) > 1 or recognised):
        return propose_columns(sheet, FLAT, register)
    return propose_columns(sheet, recognised, register) if recognised else SheetMapping(sheet.name)


def propose_columns(sheet: SheetSurvey, table: Table, register: Register) -> SheetMapping:
    slots, columns = _slots(sheet, table), []
    for column in sheet.columns:
        is_of_dsos = column.heading.text == SECTION and all(fold(x) in party_names(register) for x, _ in column.values)
        if is_of_dsos and "dso" in table.by_name and Slot("dso") not in slots.values():
            slots[column.heading.label] = Slot("dso")
    has_meters = any(slot.name in ("serial", "line") for slot in slots.values())
    lines, repeated = {slot.line for slot in slots.values()}, _repeated_lines(sheet)
    for column in sheet.columns:
        heading = column.heading
        if slot := slots.get(heading.label):
            is_known = known_slot(heading, table, (sheet.title, sheet.name)) == slot
            columns.append(ColumnMapping(heading.label, slot.name, slot.line, slot.year, guess=not is_known))
        elif fold(heading.text) in (fold(ROW_ID), fold(MARKS)):
            columns.append(ColumnMapping(heading.label))
        elif column.filled:
            line = parts_of(heading)[2] or repeated.get(heading.label, "")
            line = line if line in lines and table is FLAT else ""
            columns.append(_as_field(column, table, line, bool(line or (has_meters and column.varies)), register))
        else:
            columns.append(ColumnMapping(heading.label, while_empty=True))
    return SheetMapping(sheet.name, table.name, sheet.header_row, columns)


def field_name(column: ColumnSurvey, line: str) -> str:
    """Return a name for the custom field that a column would become."""
    name = parts_of(column.heading)[0] if line and not column.heading.group else column.heading.text
    name = tidy(name if line or not column.heading.group else f"{column.heading.group} {name}") or column.heading.label
    return name[:NAME_LENGTH].strip()


def field_type(column: ColumnSurvey) -> str:
    repeats = column.distinct <= _MOST_CHOICES and column.filled >= max(10, 3 * column.distinct)
    is_short = all(len(text) < 40 for text, _ in column.values)
    return "choice" if column.type == "text" and repeats and is_short else column.type


def _as_field(column: ColumnSurvey, table: Table, line: str, of_meter: bool, register: Register) -> ColumnMapping:
    offered = [name for name in meanings_in(table) if name.endswith("_field")]
    if not offered:
        return ColumnMapping(column.heading.label, guess=True)
    name = field_name(column, line)
    means = offered[-1] if of_meter else offered[0]
    stored = next((each for each in register.writable_fields() if fold(name) == fold(each.name)), None)
    if stored and f"{stored.of}_field" in offered and (not line or stored.of == "meter"):
        return ColumnMapping(
            column.heading.label, f"{stored.of}_field", line, field_name=stored.heading, field_type=stored.type
        )
    if column_for(name, FLAT):
        name = f"{name[: NAME_LENGTH - 2]} 2"
    return ColumnMapping(column.heading.label, means, line, field_name=name, field_type=field_type(column), guess=True)


def _is_complete(sheet: SheetSurvey, table: Table) -> bool:
    names = {slot.name for slot in _slots(sheet, table).values()}
    has_content = table is not SERIES_CHECKS or len(names) > 2
    return has_content and all(column.name in names for column in table.columns if column.required)


def _lists_other_instruments(sheet: SheetSurvey) -> bool:
    kinds = (each.values for each in sheet.columns if each.distinct <= _MOST_CHOICES and each.filled == sheet.rows)
    return vocabulary.is_about_another_instrument(sheet.name) or any(
        values and all(vocabulary.is_about_another_instrument(text) for text, _ in values) for values in kinds
    )


def _is_instrument_list(sheet: SheetSurvey) -> bool:
    """Tell whether a sheet has serial numbers and kinds, and at least one of those is a part of the measuring chain."""
    slots = _slots(sheet, INSTRUMENTS)
    kinds = [
        text for each in sheet.columns if slots.get(each.heading.label) == Slot(KIND.name) for text, _ in each.values
    ]
    known = (text for text in kinds if vocabulary.is_about_another_instrument(text) or not is_unknown(text, KIND, ()))
    return _is_complete(sheet, INSTRUMENTS) and (not sheet.rows or any(known))


def _slots(sheet: SheetSurvey, table: Table) -> dict[str, Slot]:
    """Give each meaning to the column that is most like it, and return them by label."""
    candidates = []
    for column in sheet.columns:
        candidates += [(-score, column.heading.position, column, slot) for score, slot in _fits(column, sheet, table)]
    repeated = _repeated_lines(sheet) if table is FLAT else {}
    slots: dict[str, Slot] = {}
    for *_, column, slot in sorted(candidates, key=lambda each: each[:2]):
        if not slot.line and slot.name in PER_LINE:
            slot = slot._replace(line=repeated.get(column.heading.label, ""))
        if column.heading.label not in slots and slot not in slots.values():
            slots[column.heading.label] = slot
    slots = _without_lone_line(slots)
    return complete_slots(slots, sheet) if table is FLAT else slots


def _fits(column: ColumnSurvey, sheet: SheetSurvey, table: Table) -> list[tuple[float, Slot]]:
    heading = column.heading
    if heading.text == SECTION:
        return [(vocabulary.LIKELY, Slot("region"))] if "region" in table.by_name else []
    if (
        table.name not in OF_INSTRUMENTS
        and vocabulary.is_about_another_instrument(heading.label)
        and not column_for(heading.label, table)
    ):
        return []
    known = known_slot(heading, table, (sheet.title, sheet.name))
    if known and has_its_unit(heading, table[known.name]) and not vocabulary.is_about_the_future(heading.group):
        return [(100, known)]
    if vocabulary.is_about_the_future(heading.label):
        return []
    text, group, line, year = parts_of(heading)
    if table is not FLAT:
        text, line, year = heading.text, "", None
    if year and fold(text) in ("", "date", "datum"):
        name = _meaning_in_a_year(column, f"{group} {sheet.title} {sheet.name}")
        return [(vocabulary.LIKELY, Slot(name, line if name in PER_LINE else "", year))] if name else []
    fits = []
    for each in table.columns:
        if (line and each.name not in PER_LINE and not heading.group) or (year and each.name not in PER_YEAR):
            continue
        if each.name in OF_A_CONTROL and vocabulary.is_about_a_series(heading.label):
            continue
        if each.name == "interval" and vocabulary.is_not_in_months(heading.label):
            continue
        score = vocabulary.likeness(text, each, each.name in PER_LINE)
        if group:  # “Date” under “Last control” is the control's date, and “Type” there is its kind
            score = max(score - 6, vocabulary.likeness(f"{group} {text}", each, each.name in PER_LINE) + 3)
        if line and each.name not in PER_LINE:
            score -= 4
        if each in METER_FIT and not line and score < _NEARLY_ITS_NAME:  # “Druk” is the station's, and no “Drukklasse”
            continue
        if score >= vocabulary.LIKELY and has_its_unit(heading, each) and _holds(column, each):
            fits.append((score, Slot(each.name, line if each.name in PER_LINE else "", year)))
    return fits


def _meaning_in_a_year(column: ColumnSurvey, titles: str) -> str | None:
    possible = [name for name in _IN_A_YEAR if _holds(column, FLAT[name], strictly=True)]
    if column.type == "number":
        possible = [name for name in possible if name in _IN_A_YEAR[:2]]
    if not column.filled:
        return None
    if named := [name for name in possible if vocabulary.mentions(titles, FLAT[name])]:
        return named[0]
    if column.type == "number":
        return "last_series_deviation" if column.typical < _LARGEST_DEVIATION else "annual_volume"
    return next((name for name in possible if name not in _IN_A_YEAR[:2]), None)


def _holds(column: ColumnSurvey, meaning: Column, strictly: bool = False) -> bool:
    """Tell whether the column's cells could have this meaning. Words for a choice may be the department's own."""
    if isinstance(meaning.kind, Choice) and not strictly:
        return column.type != "date" and column.distinct <= 2 * _MOST_CHOICES
    if meaning.name in ("address", "line") and column.values:  # “Straat” is a street, or a meter run
        is_short = all(len(text) < 4 for text, _ in column.values)
        if is_short if meaning.name == "address" else column.distinct > 2 * _MOST_CHOICES and not is_short:
            return False
    if isinstance(meaning.kind, Text):
        return column.type != "date"
    # A figure may be in another unit, and a whole number only once it is converted.
    kind, readable = _ANY_FIGURE if meaning.unit else meaning.kind, 0
    for text, _ in column.values:
        with suppress(BadValue):
            kind.read(text.partition(" (")[0], replace(_ANY_DAY, warnings=[]))
            readable += 1
    return 2 * readable >= len(column.values)


def _repeated_lines(sheet: SheetSurvey) -> dict[str, str]:
    """Number the blocks of headers that come twice or more, as those of meters side by side do."""
    texts = Counter(fold(each.heading.text) for each in sheet.columns)
    seen, lines = Counter[str](), {}
    for heading in (each.heading for each in sheet.columns):
        if texts[text := fold(heading.text)] > 1 and not any(parts_of(heading)[2:]):
            seen[text] += 1
            lines[heading.label] = str(seen[text])
    return lines


def _without_lone_line(slots: dict[str, Slot]) -> dict[str, Slot]:
    """Drop the numbers unless meters stand side by side: beside a column for the line, they are something else."""
    if not any(slot.name == "line" or (slot.name == "serial" and not slot.line) for slot in slots.values()):
        return slots
    kept = {label: slot for label, slot in slots.items() if not slot.line}
    for label, slot in slots.items():
        if (plain := slot._replace(line="")) not in kept.values():
            kept[label] = plain
    return kept
