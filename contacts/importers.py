"""Imports contact sheets from a file, through the same services as the forms. It never removes a row."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from common.dates import today
from common.faults import Fault, Place, Refused, has_errors
from common.messages import say
from common.text import fold
from contacts import recognition, services
from contacts.columns import CONTACTS, INVOICING, RECORDED_CALLS
from contacts.models import Contact, RecordedCall
from contacts.permissions import require_editor
from core.database import snapshot
from core.exchange.importers import BatchImporter, Options
from core.parties.models import Party
from core.parties.services import party_for
from core.writing import Batch
from formats.tables.layout import lay_out
from formats.tables.reader import Row, read_rows
from formats.tables.schema import Table
from formats.tables.sources import InputFile, read_sheets


@dataclass(frozen=True)
class _Part:
    """How one table is imported. Within a party's sheet, rows with the same values in `key` are one record."""

    key: tuple[str, ...]
    save: Callable[[Batch, Any, dict[str, Any]], object]
    model: type[Contact | RecordedCall] | None = None

    def identity(self, party_id: int, values: Mapping[str, Any]) -> tuple[Hashable, ...]:
        return party_id, *(fold(values.get(name, "")) or values.get(name, "") for name in self.key)


_PARTS = {
    CONTACTS: _Part(("role", "name"), services.save_contact, Contact),
    INVOICING: _Part((), lambda batch, _none, values: services.save_invoicing(batch, values["party"], values)),
    RECORDED_CALLS: _Part(("service", "person", "phone"), services.save_recorded_call, RecordedCall),
}


def stage_contacts(batch: Batch, source: InputFile, options: Options) -> tuple[int, list[Fault]]:
    require_editor(batch.viewer, batch.viewer.party_id)
    tables, faults = _read(source)
    count = sum(map(len, tables.values()))
    if not count and not has_errors(faults):
        faults.append(Fault(say("The file has no data rows."), Place(source.name)))
    with snapshot():
        for table, rows in tables.items():
            faults += _stage(batch, _PARTS[table], rows)
    return count, sorted(faults, key=lambda each: (each.level != "error", each.place.sheet, each.place.row or 0))


def _read(source: InputFile) -> tuple[dict[Table, list[Row]], list[Fault]]:
    sheets, faults = read_sheets(source, recognition.is_header, recognition.MOST_ROWS)
    layouts = []
    for sheet in (sheet for sheet in sheets if any(cell != "" for row in sheet.rows for cell in row)):
        if sheet.hidden:
            faults.append(Fault(say("This hidden sheet is ignored."), sheet.place(), "warning"))
        elif (table := recognition.table_of(sheet)) is None:
            faults.append(Fault(say("No table is recognised here, and it is ignored."), sheet.place(), "warning"))
        elif layout := lay_out(sheet, table, faults):
            layouts.append(layout)
    tables: dict[Table, list[Row]] = {}
    for layout, rows in zip(layouts, read_rows(layouts, today(), None, faults), strict=True):
        tables.setdefault(layout.table, []).extend(rows)
    return tables, faults


def _stage(batch: Batch, part: _Part, rows: list[Row]) -> Iterator[Fault]:
    records: Any = part.model.objects.select_related("party") if part.model else ()
    stored = {part.identity(record.party_id, vars(record)): record for record in records}
    names_parties = any(row.values.get("party") for row in rows)
    seen: dict[tuple[Hashable, ...], Row] = {}

    @cache
    def party_of_row(name: str) -> Party:
        # If other rows name a party, an empty cell could mean “the same” or “my own”, so it is refused.
        if names_parties and not name:
            raise Refused.because(say("A value is required here."), "party")
        return party_for(batch, name)

    for row in (row for row in rows if not row.broken):
        try:
            party = party_of_row(row.values.get("party", ""))
            key = part.identity(party.pk, row.values)
            if (first := seen.setdefault(key, row)) is row:
                part.save(batch, stored.get(key), row.values | {"party": party})
            elif first.values != row.values:
                raise Refused.because(say("Row {row} has this too, with other details.", row=first.number))
        except Refused as refusal:
            yield from (Fault(fault.message, row.place(fault.place.column)) for fault in refusal.faults)

    parties = {key[0] for key in seen}
    if (left := sum(key[0] in parties for key in stored.keys() - seen.keys())) and not any(row.broken for row in rows):
        message = say("On record but not in this file, and kept: {count}. Remove any that no longer apply.", count=left)
        yield Fault(message, rows[0].layout.sheet.place(), "note")


CONTACTS_IMPORTER = BatchImporter(type="contacts", recognises=recognition.is_contact_sheet, stage=stage_contacts)
