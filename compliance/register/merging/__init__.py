"""Merges a file's rows into a register: resolves names, recognises rows by identity or key, and checks the result."""

from common.faults import Fault
from compliance.register.exported import Export
from compliance.register.merging import (
    fields,
    gas,
    instruments,
    meters,
    near,
    parties,
    series_checks,
    stations,
    stock,
    work,
)
from compliance.register.merging.edits import Edits
from compliance.register.merging.external_ids import refuse_shared_external_ids
from compliance.register.merging.matching import match
from compliance.register.merging.renaming import rename
from compliance.register.merging.state import Merge
from compliance.register.tables import OF_INSTRUMENTS
from compliance.rules import Facts
from compliance.rules.consistency import Conflict, conflicts
from formats.tables.reader import Row


def merge(state: Merge, tables: dict[str, list[Row]], export: Export) -> Facts:
    """Change the register in place, add to the faults and questions, and return the facts of the result."""
    register, state.untouched = state.register, export.untouched
    matches = match(state, export, tables)
    edits = Edits(state, matches)
    edits.apply("parties")
    parties.follow_former_codes(state, [(each.row, each.record) for each in matches if each.table == "parties"])
    rename(state, matches, tables)
    # A DSO sees only part of a meter's life, so what is stored may look inconsistent without being so.
    before = set(conflicts(register.facts()))

    parties.merge_parties(state, tables["parties"])
    edits.apply("stations")
    stations.merge_stations(state, tables["stations"])
    edits.apply("fields", "changes", "volumes", "gas_qualities")
    fields.merge_fields(state, tables["fields"])
    stations.merge_changes(state, tables["changes"])
    stations.merge_volumes(state, "volumes", tables["volumes"])
    stations.merge_volumes(state, "measured", tables["measured_volumes"])
    gas.merge_gas_qualities(state, tables["gas_qualities"])
    meters.add_lines(state, [*tables["meters"], *tables["lines"]])
    edits.apply("lines", "spares", "meters")
    meters.merge_meters(state, tables["meters"], tables["lines"], tables["spares"])
    refuse_shared_external_ids(state)
    series_checks.follow_placements(state)
    edits.apply("meter_types", "techniques")
    work.merge_meter_types(state, tables["meter_types"])
    work.merge_techniques(state, tables["techniques"])
    edits.apply("controls", "series_checks", "costs")
    work.merge_controls(state, tables["controls"])
    series_checks.merge_series_checks(state, tables["series_checks"])
    work.merge_costs(state, tables["costs"])
    instruments.follow_new_serials(state, matches)
    edits.apply("benches", "whereabouts", "instrument_settings", *OF_INSTRUMENTS)
    stock.merge_benches(state, tables["benches"])
    stock.merge_whereabouts(state, tables["whereabouts"])
    instruments.merge_instruments(state, tables)
    near.leave_withdrawn(state)
    near.ask_about_near_matches(state)
    gas.diagnose_checks(state)

    facts = register.facts()
    new_conflicts = [each for each in conflicts(facts) if each not in before]
    _report(state, facts, [each for each in new_conflicts if each.serial.casefold() not in state.unreadable_meters])
    return facts


def _report(state: Merge, facts: Facts, new_conflicts: list[Conflict]) -> None:
    if not new_conflicts:
        return
    register = state.register
    pairs = (("placements", facts.placements), ("controls", facts.controls), ("series_checks", facts.series_checks))
    records = {id(fact): record for kind, own in pairs for fact, record in zip(own, register[kind], strict=True)}
    placed = {record.values["serial"]: record.row for record in register["placements"] if record.changed}
    for conflict in new_conflicts:
        involved = (records[id(fact)] for fact in conflict.facts)
        rows = (each.row for each in involved if each.changed or id(each.row) not in state.identified)
        if not (places := [row.place(conflict.column) for row in rows if row]):
            places = [row.place() if (row := placed.get(conflict.serial)) else state.file]
        state.faults.append(Fault(conflict.message, places[0], others=tuple(places[1:])))
