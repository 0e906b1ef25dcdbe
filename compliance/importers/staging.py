"""Stages the records that a merge has changed, through the same services as a form."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from common import progress
from common.faults import Fault, Place, Refused, Stale
from common.progress import Step
from compliance import services
from compliance.columns.series_results import compared_in
from compliance.importers.swapped_keys import free_swapped_keys
from compliance.instruments.services.instruments import save_instrument, save_setting
from compliance.instruments.services.placements import save_placement
from compliance.instruments.services.tests import save_test
from compliance.models import Instrument, Technique, Whereabouts
from compliance.queries.register import REGISTER
from compliance.register.records import Record, Register
from compliance.rules import Outcome
from compliance.services.gas import save_gas_quality
from compliance.stock.services import save_bench, stage_whereabouts
from core.database import filter_in
from core.exchange.reports import WAITING
from core.parties.models import Party
from core.parties.services import find_dso, save_party
from core.writing import Batch
from stations import services as stations
from stations.amendments import at_station
from stations.columns.custom_fields import is_custom
from stations.models import CustomField, Line, Meter, Station
from stations.services.custom_values import fields_by_column
from stations.services.lookups import in_any_case


def _save_field(batch: Batch, field: CustomField | None, values: dict[str, Any]) -> None:
    """Save a field, and make it known under the name by which the file's rows hold its values."""
    fields_by_column(batch)[values["column"]] = stations.save_field(batch, field, values)


def _save_whereabouts(batch: Batch, entry: Whereabouts | None, values: dict[str, Any]) -> None:
    """Give an entry to the DSO that had the meter then. Only the merge knows that of a meter that the file brings."""
    entry = stage_whereabouts(batch, entry, values)
    if "dso" in values:
        batch.save(Whereabouts, entry, {"dso": find_dso(batch, values["dso"]) if values["dso"] else None})


def _save_instrument(batch: Batch, instrument: Instrument | None, values: dict[str, Any]) -> None:
    """Refuse a serial number that another DSO has. The database would too, but without naming the row."""
    if (serial := values.get("instrument")) and not batch.viewer.is_tso:
        hidden = Instrument._base_manager.exclude(pk__in=Instrument.objects.values("pk"))
        if batch.is_large:
            is_taken = serial.casefold() in batch.cached("hidden_instruments", lambda: {each.key for each in hidden})
        else:
            is_taken = hidden.filter(in_any_case("serial", serial)).exists()
        if is_taken:
            raise Refused.because(Instrument.duplicate[1], "instrument")
    save_instrument(batch, instrument, values)


# For each kind of record: its service, and the rows that the service and the audit entry look at.
_SERVICES: dict[str, tuple[Callable[[Batch, Any, dict[str, Any]], Any], tuple[str, ...]]] = {
    "parties": (save_party, ("agreement",)),
    "fields": (_save_field, ("party",)),
    "stations": (stations.save_station, ("dso", "current_dso", "gos")),
    "changes": (stations.save_change, ("station",)),
    "volumes": (stations.save_volume, ("station",)),
    "gas_qualities": (save_gas_quality, ("station",)),
    "lines": (stations.save_line, ("station",)),
    "meters": (stations.save_meter, ()),
    "placements": (stations.save_placement, ("station", "line", "meter")),
    "meter_types": (services.save_meter_type, ()),
    "techniques": (services.save_technique, ("dso",)),
    "controls": (services.save_control, ("meter",)),
    "series_checks": (services.save_series_check, ("station", "line_a", "line_b", "meter_a", "meter_b")),
    "costs": (services.save_cost, ("station",)),
    "benches": (save_bench, ()),
    "whereabouts": (_save_whereabouts, ("meter",)),
    "instrument_settings": (save_setting, ()),
    "instruments": (_save_instrument, ()),
    "instrument_placements": (save_placement, ("station", "line", "instrument")),
    "instrument_tests": (save_test, ("instrument", "standard", "second_standard")),
}
# Rows that others refer to by name. A batch knows all that were fetched, to save a query per row.
_NAMED = (Party, Station, Line, Meter, Technique, Instrument)
_FEW = 200
# The columns by which a record refers to one of another kind, and the column that names a record of that kind.
_REFERS_TO = {"dso": "parties", "party": "parties", "station": "stations", "technique": "techniques"} | dict.fromkeys(
    ("serial", "serial_a", "serial_b"), "meters"
)
_REFERS_TO |= dict.fromkeys(("instrument", "standard", "second_standard"), "instruments")
_NAME = {
    "parties": "code",
    "stations": "station",
    "meters": "serial",
    "techniques": "technique",
    "instruments": "instrument",
}


def is_large(register: Register) -> bool:
    return sum(1 for kind in _SERVICES for record in register[kind] if record.changed) > _FEW


def stage_changes(batch: Batch, register: Register, file: Place, tolerant: bool) -> Iterator[Fault]:
    changed = {kind: [record for record in register[kind] if record.changed] for kind in _SERVICES}
    if not any(changed.values()):
        return
    progress.begin(Step.CHECKING, sum(map(len, changed.values())))
    missing: set[tuple[str, str]] = set()
    renamed: dict[tuple[Any, int], Any] = {}
    # A few rows that only refer to others look them up one by one, as a form does.
    preloads = batch.is_large or any(changed[x] for x in changed if REGISTER[x].model in _NAMED)
    for kind, (_save, related) in _SERVICES.items():
        model = REGISTER[kind].model
        is_preloaded = preloads and model in _NAMED
        stored = _stored_rows(model, related, register[kind] if is_preloaded else changed[kind], renamed)
        if is_preloaded:
            batch.preload(model, stored.values())
        if kind in ("stations", "meters") and (tolerant or missing):
            _drop_refused_fields(batch, changed[kind])
        for record in progress.counted(changed[kind]):
            broken = tolerant and record.row is not None and record.row.broken
            if not broken and not (missing and _refers_to(record, missing)):
                try:
                    yield from _save_record(batch, kind, record, stored, file)
                    if record.id and model in _NAMED and _renames(kind, record):
                        renamed[model, record.id] = stored[record.id]
                    continue
                except Refused as refusal:
                    yield from (Fault(each.message, _place(record, each.place.column, file)) for each in refusal.faults)
            if record.id is None or _renames(kind, record):
                missing.add(_identity(kind, record.values))
        if any(each is model for each, _pk in renamed):  # one may have taken the name that another has left
            batch.preload(model, [*stored.values(), *(x.instance for x in batch.edits if type(x.instance) is model)])
    _rely_on_what_is_named(batch)
    free_swapped_keys(batch)


def _drop_refused_fields(batch: Batch, records: list[Record]) -> None:
    """Drop the values of fields that could not be added, so that the fault is not repeated for every row."""
    known = fields_by_column(batch)
    for record in records:
        record.changed = {name: x for name, x in (record.changed or {}).items() if name in known or not is_custom(name)}


def _save_record(batch: Batch, kind: str, record: Record, stored: dict[int, Any], file: Place) -> Iterator[Fault]:
    held, instance = batch.pending, _instance(record, stored)
    earlier, values = len(held), _values(kind, record)
    batch.questions.clear()
    _SERVICES[kind][0](batch, instance, values)
    if instance:
        # The service may write only a related row, such as a measurement. That is stale too if this one gets signed.
        batch.rely_on(instance)
    for waiting in held[earlier:]:
        place = _place(record, waiting.amendment.column, file)
        yield Fault(at_station(record.values["station"], waiting.amendment), place, "note", WAITING)
    for question in batch.questions:
        yield replace(question, place=_place(record, question.place.column, file))


def _place(record: Record, column: str, file: Place) -> Place:
    if record.cause:
        return record.cause.place("serial")
    return record.row.place(column) if record.row else file


def _renames(kind: str, record: Record) -> bool:
    return ("line" if kind == "lines" else _NAME.get(kind)) in (record.changed or ())


def _rely_on_what_is_named(batch: Batch) -> None:
    """Make the commit stale if a station, line or meter that the file names is renamed, merged or removed first."""
    for edit in batch.edits:
        for value in edit.new.values():
            if isinstance(value, Station | Line | Meter):
                batch.rely_on(value)


def _stored_rows(
    model: Any, related: tuple[str, ...], records: list[Record], renamed: dict[tuple[Any, int], Any]
) -> dict[int, Any]:
    """Return the stored rows of these records, by id.

    Their relations point at the staged versions of `renamed` rows, because the services find a row by its name.
    """
    # The records are in the viewer's scope already. Given that scope again, SQLite would walk through all of it.
    rows = model._base_manager.select_related(*related) if related else model._base_manager.all()
    stored = filter_in(rows, "pk", (record.id for record in records if record.id))
    for name in related if renamed else ():
        for row in stored:
            if (other := getattr(row, name, None)) and (staged := renamed.get((type(other), other.pk))):
                setattr(row, name, staged)
    return {row.pk: row for row in stored}


def _instance(record: Record, stored: dict[int, Any]) -> Any:
    if record.id is None:
        return None
    instance = stored.get(record.id)
    if instance is None or instance.version != record.values["version"]:
        raise Stale
    return instance


def _values(kind: str, record: Record) -> dict[str, Any]:
    values = record.changed or {}
    if kind == "fields":
        return values | {"column": record.values["column"]}
    if kind == "series_checks" and compared_in(record.values) is None:
        return values | {"verdict": Outcome.PASS}
    if kind == "series_checks":
        # The same file may correct a serial number, and the stored check still has the old one.
        return values | {name: record.values[name] for name in ("serial_a", "serial_b")}
    return values


def _identity(kind: str, values: dict[str, Any]) -> tuple[str, str]:
    return kind, f"{values['station']}\n{values['line']}" if kind == "lines" else values.get(_NAME.get(kind, ""), "")


def _refers_to(record: Record, missing: set[tuple[str, str]]) -> bool:
    """Return whether the record needs one that was refused. It is then skipped without a fault of its own."""
    values = record.values
    needed = {(kind, values.get(column)) for column, kind in _REFERS_TO.items()}
    needed |= {("lines", f"{values.get('station')}\n{values.get(line)}") for line in ("line", "line_a", "line_b")}
    return not needed.isdisjoint(missing)
