"""Finds the columns of custom fields that a file may have, from the stored fields and its own `fields` table."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from common.text import fold
from compliance.register.exported import take_exported
from compliance.register.identity import digest, field_tag
from compliance.register.records import Register
from compliance.register.tables import FIELDS_IN
from formats.tables.layout import Layout, find_header
from formats.tables.reader import read_rows
from formats.tables.schema import Table
from formats.tables.sheet import Sheet
from stations.columns.custom_fields import FIELDS, FieldColumn, FieldDefinition, column_of


@dataclass(frozen=True, slots=True)
class _Candidate:
    """A field under the party and name that the register, or a row of the file, gives it."""

    column: FieldColumn
    field: FieldDefinition
    party: str
    name: str
    in_file: bool

    @property
    def full_name(self) -> str:
        return fold(self.party + self.name)

    @property
    def rank(self) -> tuple[bool, bool]:
        return self.in_file, not self.field.party


class FieldColumns:
    """`layouts` are the file's `fields` tables. Their faults are not reported here, but when they are merged."""

    def __init__(self, register: Register, layouts: list[Layout], today: date) -> None:
        self._register, self._own = register, register.party_code()
        stored = (self._candidate(each, each, in_file=False) for each in register.values("fields"))
        self._candidates = [*stored, *self._in_file(layouts, today)]

    def added_to(self, table: Table, sheet: Sheet) -> Table:
        """Return the table with a column for each field, under the headers that can mean it on this sheet."""
        candidates = [each for each in self._candidates if each.field.of in FIELDS_IN.get(table.name, ())]
        if not candidates:
            return table
        header = {fold(str(cell)) for cell in sheet.rows[find_header(sheet, table)[0]]}
        meanings = {each.full_name: each for each in candidates}
        meanings |= _bare_names([each for each in candidates if not each.party or each.full_name not in header])
        spellings = defaultdict(list)
        for spelling, each in meanings.items():
            spellings[each.column.name].append(spelling)
        columns = {each.column.name: each.column for each in candidates}
        spelled = (column.but(en="|".join(spellings[name])) for name, column in columns.items())
        return replace(table, columns=(*table.columns, *spelled))

    def _in_file(self, layouts: list[Layout], today: date) -> Iterator[_Candidate]:
        register, past = self._register, self._register.past
        tables = {FIELDS.name: [row for rows in read_rows(layouts, today, None, []) for row in rows]}
        by_id = {record.id: record.values for record in register["fields"]}
        for each in take_exported(layouts, tables, past.is_own if past else None, []).own:
            if (stored := by_id.get(each.identity.record)) and not each.row.broken:
                edited = {name: each.row.values[name] for name in each.edited & {"type", "choices"}}
                yield self._candidate(stored | edited, stored | each.row.values, tag=field_tag(each.digests()))
        by_name = {(each["party"], fold(each["name"])): each for each in by_id.values()}
        for values in (row.values for row in tables[FIELDS.name] if not row.broken):
            party = register.party_code(values.get("party", ""))
            stored = by_name.get((party, fold(values["name"]))) or {"column": new_column(values)}
            meant = values | {"party": party or values.get("party", "")}
            yield self._candidate(stored | meant, {"party": party} | values)

    def _candidate(
        self, values: dict[str, Any], written: dict[str, Any], in_file: bool = True, tag: str = ""
    ) -> _Candidate:
        field = FieldDefinition.from_row(values, self._own)
        column = replace(column_of(field), name=values["column"], tag=tag or tag_of(values))
        return _Candidate(column, field, written["party"], written["name"], in_file)


def _bare_names(candidates: list[_Candidate]) -> dict[str, _Candidate]:
    """Return the field that a header means if it has no party's code.

    The file's own table comes before the register, and the viewer's field before another party's. A name that is still
    in doubt then means none, as a guess could put one party's notes in another's field.
    """
    by_name = defaultdict(list)
    for each in candidates:
        if each.in_file or each.field.is_writable:
            by_name[fold(each.name)].append(each)
    meanings = {}
    for name, own in by_name.items():
        best = max(own, key=lambda each: each.rank)
        if all(each.rank < best.rank or each.column.name == best.column.name for each in own):
            meanings[name] = best
    return meanings


def new_column(values: dict[str, Any]) -> str:
    """Return the name of the column of a field that a row of `fields` adds."""
    return column_of(FieldDefinition.from_row(values)).name


def tag_of(values: dict[str, Any]) -> str:
    return field_tag({name: digest(values[name]) for name in ("party", "name")})
