"""Lays a sheet out by its mapping, so that it is read like any other."""

from dataclasses import replace

from common.faults import Fault, has_errors
from common.messages import say
from common.text import fold
from compliance.register.field_columns import FieldColumns
from compliance.register.mapping.answers import put_answers
from compliance.register.mapping.asks import FAILED, NO_VALUE
from compliance.register.mapping.document import ColumnMapping, SheetMapping
from compliance.register.mapping.fitting import Fitted
from compliance.register.mapping.meanings import FIELD_OF, TABLE_NAMED
from compliance.register.records import Register
from compliance.register.slots import Slot
from compliance.register.tables import FLAT, outcome_of
from formats.tables.kinds import Date, is_placeholder
from formats.tables.layout import Layout, column_for, with_rows
from formats.tables.number_formats import Formatted
from formats.tables.reader import Row
from formats.tables.scales import in_unit
from formats.tables.schema import Column, Table
from formats.tables.sheet import Sheet, as_text
from formats.tables.stated_units import unit_columns, wrong_in_header
from stations.columns.custom_fields import FIELDS, FieldDefinition, column_of, is_custom


class MappedSheets:
    """Lays out the mapped sheets of one file. `field_rows` then holds the custom fields that they add or widen."""

    def __init__(self, register: Register, custom: FieldColumns, faults: list[Fault]) -> None:
        self.custom, self._faults = custom, faults
        self._own = {fold(each.name): each for each in register.writable_fields() if not each.party}
        self._fields: dict[str, FieldDefinition] = {}
        self._rows: dict[str, Row] = {}
        self._laid_out: list[tuple[Layout, Fitted]] = []

    @property
    def field_rows(self) -> list[Row]:
        return list(self._rows.values())

    def lay_out(self, found: Fitted) -> Layout | None:
        sheet, mapping, number = found.sheet, found.mapping, found.header.index + 1
        assert mapping and mapping.table
        table = self.custom.added_to(TABLE_NAMED[mapping.table], sheet)
        layout, wrong, converted = Layout(sheet, table, {}, {}, [], header_index=found.header.index), [], {}
        for heading in found.header.headings:
            own, position = found.column_for(heading), heading.position
            if own is None or own.means is None:
                layout.skipped.add(position)
                continue
            column = self._field(own, table, layout, position) if own.means in FIELD_OF else table[own.means]
            if own.unit:
                converted[position] = column = in_unit(column, own.unit)
                _drop_common_format(sheet, number, position)
            elif own.means not in FIELD_OF and (message := wrong_in_header(column, heading.unit)):
                wrong.append(Fault(message, sheet.place(number, heading.label)))
            _add(layout, position, column, own.slot._replace(name=column.name), heading.label)
            layout.units |= {position: (number, heading.unit)} if heading.unit else {}
        if table.name != FLAT.name:
            new = [column for column in layout.columns.values() if column.name not in table.by_name]
            layout.table = replace(table, columns=(*table.columns, *new))
        self._faults += wrong
        if not with_rows(layout, self._faults, is_sound=not wrong) or self._has_mixed_units(layout, converted):
            return None
        _add_missing_columns(layout, mapping)
        self._laid_out.append((layout, found))
        return layout

    def translate(self) -> None:
        """Put the mapping's answers in the cells. It comes after the mends, which may use the sheet's own words."""
        for layout, found in self._laid_out:
            columns = {x.position: own for x in found.header.headings if (own := found.column_for(x)) and own.means}
            put_answers(layout, columns, self._faults)

    def _field(self, own: ColumnMapping, table: Table, layout: Layout, position: int) -> Column:
        """Return the column of a custom field. One that is new, or gets more choices, is noted in `field_rows`."""
        key, of, known = fold(own.field_name), FIELD_OF[own.means or ""], column_for(own.field_name, table)
        field = self._fields.get(key) or self._own.get(key)
        is_defined_here = any(each.table.name == FIELDS.name for each, _ in self._laid_out)
        if known and is_custom(known.name, of) and (is_defined_here or not (field and field.type == "choice")):
            return known
        field = field or FieldDefinition(own.field_name, of, own.field_type)
        if field.type == "choice":
            field = replace(field, choices=_with_choices(field.choices, layout, position, own))
        field = self._fields[key] = replace(field, of=of)
        if field != self._own.get(key):
            values = {name: value for name, value in field.as_row().items() if name not in ("shared", "party")}
            where = Layout(layout.sheet, layout.table, {}, dict.fromkeys(values, own.header), [])
            self._rows[key] = Row(values, layout.header_index + 1, where)
        return known.but(kind=column_of(field).kind) if known else column_of(field)

    def _has_mixed_units(self, layout: Layout, converted: dict[int, Column]) -> bool:
        found = [
            Fault(say("This column gives several units, and a mapping has only one."), layout.sheet.place(row, title))
            for title, firsts, _ in (unit_columns(layout, converted) if converted else ())
            for row in list(firsts.values())[1:2]
        ]
        self._faults += found
        return has_errors(found)


def _add(layout: Layout, position: int, column: Column, slot: Slot, header: str) -> None:
    if isinstance(kind := column.kind, Date) and kind.remark_in:
        column = column.but(kind=replace(kind, remark_in=slot._replace(name=kind.remark_in).key))
    layout.columns[position], layout.headers[slot.key] = column.but(name=slot.key), header


def _with_choices(choices: tuple[str, ...], layout: Layout, position: int, own: ColumnMapping) -> tuple[str, ...]:
    found = {choice.casefold(): choice for choice in choices}
    for row in layout.sheet.rows[layout.header_index + 1 :]:
        text = as_text(row[position]) if position < len(row) else ""
        if (text := own.values.get(text, text) or "") and not is_placeholder(text):
            found.setdefault(text.casefold(), text)
    return tuple(found.values())


def _drop_common_format(sheet: Sheet, first: int, position: int) -> None:
    """Let the answered unit stand for the one in the cells' format, if they all have the same."""
    rows = [row for row in sheet.rows[first:] if position < len(row) and isinstance(row[position], float)]
    if len({(getattr(row[position], "unit", ""), getattr(row[position], "power", 0)) for row in rows}) == 1:
        for row in rows:
            if isinstance(cell := row[position], Formatted):
                row[position] = float(cell) if cell.shown else ""


def _add_missing_columns(layout: Layout, mapping: SheetMapping) -> None:
    """Add columns for what the mapping says and the sheet does not: the defaults, and controls' kinds and outcomes."""
    table = layout.table
    defaults = {name: value for name, value in mapping.defaults.items() if value not in NO_VALUE}
    defaults |= dict.fromkeys(_may_be_absent(layout, mapping), "")
    added = [(table[name], Slot(name), name, value or "") for name, value in defaults.items()]
    for each in mapping.used:
        kind, outcome = (each.slot._replace(name=name) for name in ("last_control_kind", outcome_of(each.slot.name)))
        if each.means == "last_control" and each.kinds and kind.key not in layout.headers:
            added.append((FLAT["last_control_kind"], kind, f"{each.header} (kind)", ""))
        if not FAILED.keys().isdisjoint(each.kinds.values()) and outcome.key not in layout.headers:
            added.append((FLAT["last_control_outcome"], outcome, f"{each.header} (outcome)", ""))
    width = max([max(layout.columns) + 1, *(len(row) for _, row in layout.rows)])
    for position, (column, slot, header, _) in enumerate(added, width):
        _add(layout, position, column, slot, header)
        layout.added.add(position)
    for _, row in layout.rows if added else ():
        row += [*[""] * (width - len(row)), *(value for *_, value in added)]


def _may_be_absent(layout: Layout, mapping: SheetMapping) -> list[str]:
    """Return the columns that a table must have but may leave empty. A list does without them."""
    columns = () if layout.table.name == FLAT.name else layout.table.columns
    return [each.name for each in columns if each.required and each.name not in (*layout.headers, *mapping.defaults)]
