"""Rows of a file, merged into a register: names resolved, rows recognised by their keys, the whole checked."""

from collections.abc import Mapping
from datetime import date

from common.faults import Fault, Place
from compliance.register.merging import meters, parties, stations, work
from compliance.register.merging.state import Merge
from compliance.register.records import Register
from compliance.rules import Facts
from compliance.rules.consistency import conflicts
from formats.tables.reader import Row


def merge(register: Register, tables: Mapping[str, list[Row]], today: date, file: Place, faults: list[Fault]) -> Facts:
    """Change `register` in place, add to `faults`, and return the facts of the result."""
    # A DSO sees only part of a meter's life, so what is stored may look inconsistent without being so.
    before = set(conflicts(register.facts()))
    state = Merge(register, today, file, faults)
    parties.merge_parties(state, tables["parties"])
    stations.merge_stations(state, tables["stations"])
    stations.merge_changes(state, tables["changes"])
    stations.merge_volumes(state, tables["volumes"])
    meters.merge_meters(state, tables["meters"], tables["lines"], tables["spares"])
    work.merge_techniques(state, tables["techniques"])
    work.merge_controls(state, tables["controls"])
    work.merge_series_checks(state, tables["series_checks"])
    work.merge_costs(state, tables["costs"])

    facts = register.facts()
    found = [
        each
        for each in conflicts(facts)
        if each not in before and each.serial.casefold() not in state.unreadable_meters
    ]
    if found:
        pairs = (("placements", facts.placements), ("controls", facts.controls), ("series_checks", facts.series_checks))
        rows = {id(fact): record.row for kind, own in pairs for fact, record in zip(own, register[kind], strict=True)}
        placed = {record.values["serial"]: record.row for record in register["placements"] if record.changed}
        for conflict in found:
            if row := next(filter(None, (rows[id(fact)] for fact in conflict.facts)), None):
                place = row.place(conflict.column)
            else:
                place = row.place() if (row := placed.get(conflict.serial)) else file
            faults.append(Fault(conflict.message, place))
    return facts
