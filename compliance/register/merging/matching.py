"""Compares an export's rows with their records: what the user edited, and what a colleague has changed since."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from common.faults import Fault
from common.messages import Value, say
from common.questions import ANOTHER, FILE, REGISTER, SAME, SKIP
from common.text import fold
from compliance.register.exported import Export, Exported
from compliance.register.identity import EMPTY, as_text, digest
from compliance.register.merging.state import LEAVE_OUT, Merge
from compliance.register.merging.stations import zeros_lost
from compliance.register.records import Record
from compliance.register.tables import KEYS, KIND_OF, TABLES, is_of_meter
from compliance.register.writing import verdict_cell
from compliance.rules import Outcome
from core.parties.columns import SIDE
from formats.tables.kinds import Choice
from formats.tables.reader import Row
from formats.tables.schema import Column

# An empty cell leaves these to be worked out, or as they are.
_NOT_CLEARED = {"serial_a", "serial_b", "verdict", "declared", "gos_ean", "series_interval", "corrective_days"}
# With all of these edited, a row may well have been typed over to make a new one.
_TYPED_OVER = {
    "controls": {"serial", "date"},
    "series_checks": {"date", "volume_a", "volume_b"},
    "costs": {"date", "amount", "reference"},
}
_GONE = say("This record is not in your register: it may have been voided, deleted, merged or moved since the export.")


@dataclass(slots=True, eq=False)
class Match:
    """An exported row and its record. `edits` are the edited cells that are to be applied."""

    exported: Exported
    record: Record
    edits: dict[str, Any]

    @property
    def row(self) -> Row:
        return self.exported.row

    @property
    def table(self) -> str:
        return self.exported.table


def match(state: Merge, export: Export, tables: dict[str, list[Row]]) -> list[Match]:
    """Pair each exported row with its record. Call it before anything in the register is changed.

    A row that turns out to be a new record is added to `tables`.
    """
    ids = defaultdict(set)
    for each in export.own:
        ids[KIND_OF[each.table]].add(each.identity.record)
    by_id = {kind: {record.id: record for record in state.register[kind]} for kind in ids}
    # These are unedited, and no other row bears on them.
    unfetched = {kind: state.register.unfetched(kind, own) for kind, own in ids.items()}
    matches = []
    for each in (each for each in export.own if each.identity.record not in unfetched[KIND_OF[each.table]]):
        row, record = each.row, by_id[KIND_OF[each.table]].get(each.identity.record)
        if record is None and not each.edited:
            state.report("note", say("{gone} The row is left out.", gone=_GONE), row)
        elif record and not each.edited:
            record.row = row
            matches.append(Match(each, record, {}))
        elif row.broken:
            state.unreadable_meters.update([row.values["serial"].casefold()] if row.values.get("serial") else [])
        elif (meaning := _meaning(state, each, record)) == ANOTHER:
            tables[each.table].append(row)
            state.certainly_new.add(id(row))
        elif record:
            record.row = row
            matches.append(Match(each, record, _edits(state, each, record) if meaning == SAME else {}))
    state.identified = {id(each.row) for each in matches}
    _report_missing(state, export)
    return matches


def _meaning(state: Merge, each: Exported, record: Record | None) -> str:
    row, anew = each.row, say("Add the row as a new record.")
    if record is None:
        message = say("{gone} Its row was edited.", gone=_GONE)
        return state.ask(message, row, "", {SKIP: LEAVE_OUT, ANOTHER: anew}, (each.table, each.identity.record))
    names = _TYPED_OVER.get(each.table)
    if names and names <= each.edited and any(row.values[name] != record.values[name] for name in names):
        message = say(
            "This row was exported for “{old}”, and now reads “{new}”. Is that a correction?",
            old=describe(each.table, record.values),
            new=describe(each.table, record.values | row.values),
        )
        choices = {SAME: say("It is the same record: correct it."), ANOTHER: anew, SKIP: LEAVE_OUT}
        return state.ask(message, row, "date", choices, record.id)
    return SAME


def _edits(state: Merge, each: Exported, record: Record) -> dict[str, Any]:
    row, exported, edits = each.row, each.digests(), {}
    for name in (name for name in row.layout.headers if name in each.edited):
        value, owner = row.values[name], _owner(state, each.table, record, name)
        is_derived = (each.table, name) == ("series_checks", "verdict")
        stored = verdict_cell(record.values) if is_derived else owner.values.get(name)
        if name == "outcome":
            value = value or Outcome.PASS.value
        if each.table == "meters" and is_of_meter(name) and _was_replaced(state, each, record):
            message = say(
                "Since the export, meter {new} has taken the place of {old} here. Export again to edit either.",
                new=record.values["serial"],
                old=row.values["serial"],
            )
            state.report("error", message, row, name)
        elif isinstance(stored, str) and stored.isdigit() and stored != value and stored.lstrip("0") == value:
            state.report("error", zeros_lost(value, stored), row, name)
        elif digest(stored) == exported[name] or is_derived or (name in _NOT_CLEARED and value in (None, "")):
            edits[name] = value
        elif not _is_already_stored(state, row.layout.table[name], value, stored):
            edits |= {name: value} if _file_wins(state, each, record, name, stored) else {}
    return edits


def _was_replaced(state: Merge, each: Exported, record: Record) -> bool:
    """Whether the row still names a meter that a colleague has since exchanged for another on this placement."""
    named = each.row.values.get("serial", "").casefold()
    return "serial" not in each.edited and named in state.meters and named != record.values["serial"].casefold()


def _owner(state: Merge, table: str, record: Record, name: str) -> Record:
    """Return the record that a cell belongs to. A placement's row also has cells of its line and its meter."""
    if table == "meters" and (name == "line_ean" or is_of_meter(name)):
        return state.named("line" if name == "line_ean" else "serial", record.values) or record
    return record


def _is_already_stored(state: Merge, column: Column, value: Any, stored: Any) -> bool:
    """Whether the edit is in the register already, as it is when a file is loaded a second time."""
    if (column.name == "dso" or column.kind is SIDE) and (party := state.parties.get(fold(value))):
        return stored in (value, party.values["code" if column.name == "dso" else "role"])
    return as_text(value).casefold() == as_text(stored).casefold()


def _file_wins(state: Merge, each: Exported, record: Record, name: str, stored: Any) -> bool:
    row, column = each.row, each.row.layout.table[name]
    mine, theirs = display_value(column, row.values[name]), display_value(column, stored)
    message = say(
        "This file and the register have both changed “{field}” of “{record}”. Exported: {old}. In this file: "
        "{mine}. In the register now: {theirs}.",
        field=column.label,
        record=describe(each.table, record.values),
        old=_as_exported(state, each, record, column),
        mine=mine,
        theirs=theirs,
    )
    choices = {
        REGISTER: say("Keep the register’s value: {value}", value=theirs),
        FILE: say("Take the file’s value: {value}", value=mine),
    }
    return state.ask(message, row, name, choices, record.id) == FILE


def _as_exported(state: Merge, each: Exported, record: Record, column: Column) -> Value:
    """Return the cell's value at the time of the export.

    The row has only a digest of it, so the earlier values in the audit trail are tried against that.
    """
    if (wanted := each.digests()[column.name]) == EMPTY:
        return display_value(column, None)
    names = {"station": "stations", "line": "lines", "line_a": "lines", "line_b": "lines", "dso": "parties"}
    names |= dict.fromkeys(("serial", "serial_a", "serial_b"), "meters")
    about = [(KIND_OF[each.table], record)]
    about += [(kind, named) for name, kind in names.items() if (named := state.named(name, record.values))]
    assert state.register.past is not None
    values = (value for kind, own in about for value in state.register.past.earlier_values(kind, own.id or 0))
    return next(
        (display_value(column, value) for value in values if digest(value) == wanted), say("not known any more")
    )


def display_value(column: Column, value: Any) -> Value:
    if value is None or value == "":
        return say("empty")
    if isinstance(column.kind, Choice) and value in column.kind.labels:
        return column.kind.labels[value]
    return as_text(value) if isinstance(value, datetime) else value


def describe(table: str, values: dict[str, Any]) -> Value:
    """Describe a record by its key and by the figures that people know it by."""
    columns = next(each for each in TABLES if each.name == table)
    names = (*KEYS[table], "amount", "volume_a", "volume_b", "deviation")
    first, *others = (
        display_value(columns[name], values[name]) for name in names if values.get(name) not in (None, "")
    )
    text = first
    for part in others:
        text = say("{first} · {second}", first=text, second=part)
    return text


def _report_missing(state: Merge, export: Export) -> None:
    if not export.own:
        return
    present = Counter(each.table for each in export.own)
    exported = {each.table: each.identity.rows for each in export.own}
    for table, layout in {layout.table.name: layout for layout in export.sheets}.items():
        emptied = not layout.rows and table != "changes" and state.register.count(KIND_OF[table])
        if (count := exported.get(table, emptied) - present[table]) > 0:
            message = say(
                "Exported rows that are no longer here: {count}. Deleting a row changes nothing: remove or void the "
                "record in the portal.",
                count=count,
            )
            state.faults.append(Fault(message, layout.sheet.place(), "warning"))
