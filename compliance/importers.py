"""A register file, merged into what the viewer sees, and staged through the same services as a form."""

from collections.abc import Callable, Iterator
from typing import Any

from common.dates import today
from common.faults import Fault, Place, Refused, Stale, has_errors
from common.messages import say
from compliance import services
from compliance.models import Report, ReportState, Technique
from compliance.records.content import thawed
from compliance.register.reading import in_file_order, read_into
from compliance.register.records import Record, Register
from compliance.rules import Outcome
from compliance.stored_register import REGISTER, register_to_merge_into
from exchange.importers import Importer, Options
from exchange.reports import WAITING
from formats.tables.sources import Source
from parties.database import chunks, snapshot
from parties.models import Party
from parties.services import save_party
from parties.writing import Batch
from stations import services as stations
from stations.amendments import at_station
from stations.models import Line, Meter, Station
from stations.services.signing import held_by

# For each kind of record: its service, and the rows that the service and the audit entry look at.
_SERVICES: dict[str, tuple[Callable[[Batch, Any, dict[str, Any]], Any], tuple[str, ...]]] = {
    "parties": (save_party, ("agreement",)),
    "stations": (stations.save_station, ("dso", "current_dso", "gos")),
    "changes": (stations.save_change, ("station",)),
    "volumes": (stations.save_volume, ("station",)),
    "lines": (stations.save_line, ("station",)),
    "meters": (stations.save_meter, ()),
    "placements": (stations.save_placement, ("station", "line", "meter")),
    "techniques": (services.save_technique, ("dso",)),
    "controls": (services.save_control, ("meter",)),
    "series_checks": (services.save_series_check, ("station", "line_a", "line_b", "meter_a", "meter_b")),
    "costs": (services.save_cost, ("station",)),
}
# Rows that others refer to by name. A batch knows them all, to save a query per row.
_NAMED = (Party, Station, Line, Meter, Technique)
_FEW = 200
# The columns by which a record refers to one of another kind, and the column that names a record of that kind.
_REFERS_TO = {"dso": "parties", "station": "stations", "technique": "techniques"} | dict.fromkeys(
    ("serial", "serial_a", "serial_b"), "meters"
)
_SAME_IF = {
    "controls": ("serial", "date", "kind", "outcome"),
    "series_checks": ("station", "date", "serial_a", "volume_a", "serial_b", "volume_b"),
}
_NAME = {"parties": "code", "stations": "station", "meters": "serial", "techniques": "technique"}


def stage_register(batch: Batch, source: Source, options: Options) -> tuple[int, list[Fault]]:
    # The merge and the services must see one state, or what another writer adds in between looks like a fault.
    with snapshot():
        register, day = register_to_merge_into(), today()
        merged = read_into(register, source, day, day, options.decimal, options.max_rows)
        faults = [fault for fault in merged.faults if fault.code != "created" or batch.viewer.is_admin]
        faults += _leave_withdrawn(register)
        # With an error the register is incomplete. What is left of it is still staged, to list all faults in one go.
        faults += list(_stage(batch, register, Place(source.name), tolerant=has_errors(faults)))
    if has_errors(faults):  # then nothing waits either
        faults = [fault for fault in faults if fault.code != WAITING]
    return merged.rows, in_file_order(faults)


def _leave_withdrawn(register: Register) -> Iterator[Fault]:
    """Loading the old file again must not bring back what was found to be wrong, nor put it over its correction."""
    for kind, names in _SAME_IF.items():
        withdrawn = REGISTER[kind].only(*names).but(where=None, finish=None).rows(voided=True) + _superseded(kind)
        known = {tuple(row[name] or None for name in names) for row in withdrawn}
        if kind == "series_checks":  # a flat list knows a check by its day alone
            known |= {(row["station"], row["date"], None, None, None, None) for row in withdrawn}
        for record in register[kind] if known else ():
            brings_it = record.id is None or not (record.changed or {}).keys().isdisjoint(names)
            if brings_it and record.row and tuple(record.values[name] or None for name in names) in known:
                record.changed = None
                message = say("This record was voided or corrected, and is not loaded again.")
                yield Fault(message, record.row.place(), "warning")


def _superseded(kind: str) -> list[dict[str, Any]]:
    reports = Report.objects.filter(state=ReportState.SUPERSEDED, control__isnull=kind != "controls")
    return [thawed(content)["facts"] for content in reports.values_list("content", flat=True)]


def _stage(batch: Batch, register: Register, file: Place, tolerant: bool) -> Iterator[Fault]:
    changed = {kind: [record for record in records if record.changed] for kind, records in register.records.items()}
    if not any(changed.values()):
        return
    missing: set[tuple[str, str]] = set()
    held = held_by(batch)
    # A few rows that only refer to others look them up one by one, as a form does.
    preloads = sum(map(len, changed.values())) > _FEW or any(changed[x] for x in changed if REGISTER[x].model in _NAMED)
    for kind, (save, related) in _SERVICES.items():
        stored = _stored_rows(batch, kind, related, changed[kind], preloads)
        for record in changed[kind]:
            broken = tolerant and record.row is not None and record.row.broken
            if not broken and not (missing and _refers_to(record, missing)):
                try:
                    earlier = len(held)
                    save(batch, _instance(record, stored), _values(kind, record))
                    for waiting in held[earlier:]:
                        place = record.row.place(waiting.amendment.column) if record.row else file
                        yield Fault(at_station(record.values["station"], waiting.amendment), place, "note", WAITING)
                    continue
                except Refused as refusal:
                    for fault in refusal.faults:
                        yield Fault(fault.message, record.row.place(fault.place.column) if record.row else file)
            if record.id is None or _NAME.get(kind) in (record.changed or ()):
                missing.add(_identity(kind, record.values))


def _stored_rows(
    batch: Batch, kind: str, related: tuple[str, ...], changed: list[Record], preloads: bool
) -> dict[int, Any]:
    model = REGISTER[kind].model
    rows = model.objects.select_related(*related) if related else model.objects.all()
    if preloads and model in _NAMED:
        batch.preload(model, rows)
        return {row.pk: row for row in rows}
    ids = (record.id for record in changed if record.id)
    return {row.pk: row for chunk in chunks(ids) for row in rows.filter(pk__in=chunk)}


def _instance(record: Record, stored: dict[int, Any]) -> Any:
    if record.id is None:
        return None
    instance = stored.get(record.id)
    if instance is None or instance.version != record.values["version"]:
        raise Stale
    return instance


def _values(kind: str, record: Record) -> dict[str, Any]:
    values = record.changed or {}
    if kind == "series_checks" and record.values["volume_a"] is None:
        return values | {"verdict": Outcome.PASS}
    if kind == "series_checks":
        # The same file may correct a serial number, and the stored check still has the old one.
        return values | {name: record.values[name] for name in ("serial_a", "serial_b")}
    return values


def _identity(kind: str, values: dict[str, Any]) -> tuple[str, str]:
    return kind, f"{values['station']}\n{values['line']}" if kind == "lines" else values.get(_NAME.get(kind, ""), "")


def _refers_to(record: Record, missing: set[tuple[str, str]]) -> bool:
    """Whether it needs a record that was refused. That one's fault says it all."""
    values = record.values
    needed = {(kind, values.get(column)) for column, kind in _REFERS_TO.items()}
    needed |= {("lines", f"{values.get('station')}\n{values.get(line)}") for line in ("line", "line_a", "line_b")}
    return not needed.isdisjoint(missing)


REGISTER_IMPORTER = Importer("register", stage_register)
