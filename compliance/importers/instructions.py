"""Reads a register file as a person has instructed, and reports what they can do about its faults."""

from collections.abc import Callable

from common.faults import Fault, at_each_cell
from common.messages import say
from compliance.mappings.queries import saved_mappings
from compliance.register.layouts import Approach, LaidOut, NeedsMapping
from compliance.register.mapping.document import Mapping
from compliance.register.sound import SetAside, StationGroups, row_of
from core.exchange.importers import Options
from core.exchange.instructions import Ask, Findings
from core.exchange.reports import SET_ASIDE
from core.writing import Batch
from formats.tables.mends import Cells
from formats.tables.sheet import as_text

# Each reading sets aside all the faults that it finds, and only a few kinds can hide others.
_MOST_READINGS = 6

Stage = Callable[[Approach, SetAside | None], tuple[int, list[Fault], LaidOut]]


def stage_as_instructed(batch: Batch, options: Options, stage: Stage) -> tuple[int, list[Fault]]:
    told, found = options.instructions, options.found
    mapping = Mapping.from_json(told.mapping) if told.mapping else None
    approach = Approach(mapping, told.mends, told.ask != Ask.NEVER, told.ask == Ask.ALWAYS, saved_mappings)
    aside = SetAside() if told.sound_only else None
    try:
        rows, faults, laid_out = stage(approach, aside)
    except NeedsMapping as needed:
        found.draft = needed.draft.to_json()
        return 0, []
    for _ in range(_MOST_READINGS):
        if not (aside and aside.add(faults)):
            break
        batch.clear()
        options.questions.clear()
        rows, faults, laid_out = stage(approach, aside)

    found.mapping = laid_out.mapping.to_json() if laid_out.mapping else None
    if errors := [fault for fault in faults if fault.level == "error"]:
        groups = StationGroups(laid_out.layouts)
        _describe(found, errors, groups, Cells(laid_out.layouts))
        faulty = groups.rows_with(each.place for each in errors)
        if not aside and groups.can_set_aside(errors, faulty):
            found.stations = groups.count_stations(faulty)
    elif aside and aside.rows:
        _describe(found, aside.errors, aside.groups, aside.cells)
        found.stations, found.rest, found.set_aside = aside.groups.count_stations(aside.rows), aside.rest, aside.errors
        faults = [
            *faults,
            *(Fault(say("Set aside: {cause}", cause=x.message), x.place, "note", SET_ASIDE) for x in aside.errors),
        ]
    return rows, faults


def _describe(found: Findings, errors: list[Fault], groups: StationGroups, cells: Cells) -> None:
    for place in (each.place for each in at_each_cell(errors)):
        found.subjects[row_of(place)] = groups.names.get(row_of(place), "")
        if cell := cells.find(place):
            found.cells[place] = as_text(cell[0][cell[1]])
