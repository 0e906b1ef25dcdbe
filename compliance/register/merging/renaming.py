"""Decides whether an edited station, line or serial number in an export is a new name, or means another record."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from common.faults import Fault
from common.messages import say
from common.questions import ANOTHER, SAME, SKIP, SWAP
from compliance.register.merging.former_names import NAMED_IN, FormerNames
from compliance.register.merging.matching import Match
from compliance.register.merging.placements import which_meter
from compliance.register.merging.state import Merge
from compliance.register.records import Record
from compliance.register.tables import is_of_meter
from formats.tables.reader import Row
from stations.columns import is_stand_in

_KEEP = say("Keep the register as it is.")
_IN_USE = {
    "station": say("This station number is in use."),
    "line": say("The station has this line already."),
    "serial": say(
        "Another meter has this serial number. If the two are one meter, merge them with Correct on its station’s page."
    ),
}
# For a station, a line and a meter: the table that has one row for each.
_OWN_TABLE = {"station": "stations", "line": "lines", "serial": "spares"}


@dataclass(frozen=True, slots=True)
class _Cell:
    """An edited cell, which named `target` when it was exported and now holds `name`."""

    match: Match
    column: str
    target: Record
    name: str


def rename(state: Merge, matches: list[Match], tables: dict[str, list[Row]]) -> None:
    """Apply the file's renamings to the register.

    Afterwards, a name that is still among a row's edits says which station, line or meter the row is about.
    """
    edited = [each for each in matches if each.edits]
    for what, columns in NAMED_IN.items():
        former = FormerNames(state, what, matches)
        for match in (each for each in edited if each.table != _OWN_TABLE[what]):
            for column in match.edits.keys() & columns:
                if (name := match.edits[column]) and (now := former.now(name, match.record.values.get("station"))):
                    match.edits[column] = match.row.values[column] = now
        renaming = _Renaming(state, what, edited, tables)
        renaming.decide()
        state.rename_all(what, renaming.new_names)
        _use_todays_names(former, tables)


def _use_todays_names(former: FormerNames, tables: dict[str, list[Row]]) -> None:
    # A new row of `stations` makes a station, whatever had that number before.
    new = {row.values.get("station", "").casefold() for row in tables["stations"]} if former.what == "station" else ()
    for row in (row for rows in tables.values() for row in rows if not row.broken) if former.matches else ():
        for column in NAMED_IN[former.what]:
            if (name := row.values.get(column)) and name.casefold() not in new:
                row.values[column] = former.now(name, row.values.get("station")) or name


class _Renaming:
    def __init__(self, state: Merge, what: str, edited: list[Match], tables: dict[str, list[Row]]) -> None:
        self.state, self.what, self.tables = state, what, tables
        self.known = state.by_name(what)
        self.new_names: dict[Record, tuple[str, Row]] = {}
        self.given: set[Any] = set()
        self.cells = [
            _Cell(match, column, target, name)
            for match in edited
            for column in NAMED_IN[what]
            if (name := match.edits.get(column))
            and (target := state.named(column, match.record.values))
            and name != target.values[what]
        ]
        self.alike = Counter((cell.target, cell.name) for cell in self.cells if cell.match.table == "meters")
        adding = tables["stations"] if what == "station" else [*tables["meters"], *tables[_OWN_TABLE[what]]]
        self.in_new_rows = {state.name_key(what, row.values) for row in adding if not row.broken}

    def decide(self) -> None:
        own = [cell for cell in self.cells if cell.match.table == _OWN_TABLE[self.what]]
        placed = [cell for cell in self.cells if cell.match.table == "meters"]
        for cell in own:
            self._give_name(cell)
        settled = set() if self.what == "station" else self._settle_exchanges(placed)
        for cell in placed:
            if cell.target in settled:
                continue
            if self.what == "serial":
                self._settle_serial(cell)
            elif self._is_free(cell) and (self.what == "line" or self._key(cell) not in self.in_new_rows):
                self._give_name(cell)
        for cell in self.cells:
            if cell.match.table not in ("meters", _OWN_TABLE[self.what]):
                self._settle_reference(cell)
        self._refuse_names_in_use()

    def _key(self, cell: _Cell) -> Any:
        return self.state.name_key(self.what, cell.target.values | {self.what: cell.name})

    def _is_free(self, cell: _Cell) -> bool:
        return self.known.get(self._key(cell), cell.target) is cell.target

    def _give_name(self, cell: _Cell) -> None:
        name, row = self.new_names.setdefault(cell.target, (cell.name, cell.match.row))
        self.given.add(self._key(cell))
        if name.casefold() != cell.name.casefold():
            message = say(
                "This file gives {old} two new names: {name} here, and {other} in row {row}.",
                old=cell.target.values[self.what],
                name=cell.name,
                other=name,
                row=row.number,
            )
            self.state.report("error", message, cell.match.row, cell.column)
            cell.match.edits.pop(cell.column)

    def _is_edited_throughout(self, cell: _Cell) -> bool:
        """Return whether the same edit is made in every placement of that meter, or on that line."""
        past = self.state.register.past
        placements = (
            past.count_placements(cell.target.id or 0)
            if past and self.what == "serial"
            else self._placement_counts[cell.target]
        )
        return self.alike[cell.target, cell.name] == placements

    @cached_property
    def _placement_counts(self) -> Counter[Record | None]:
        return Counter(self.state.named(self.what, each.values) for each in self.state.register["placements"])

    def _settle_exchanges(self, placed: list[_Cell]) -> set[Record]:
        """Resolve the meters or lines that take each other's names, as two transposed ones do, and return them."""
        moving = {cell.target: cell for cell in placed if self._is_edited_throughout(cell)}
        groups = {target: [target] for target in moving}
        for target, cell in moving.items():
            if (holder := self.known.get(self._key(cell))) in moving and groups[holder] is not groups[target]:
                joined = groups[target] + groups[holder]
                groups |= dict.fromkeys(joined, joined)
        settled = set()
        for group in {id(group): group for group in groups.values() if len(group) > 1}.values():
            cells = [cell for cell in placed if cell.target in group]
            if all(self._is_free(cell) or self.known[self._key(cell)] in group for cell in cells):
                settled.update(group)
                answer = self._ask_about_exchange(cells)
                for cell in cells:
                    self._act_on(cell, answer)
        return settled

    def _ask_about_exchange(self, cells: list[_Cell]) -> str:
        changes = ", ".join(dict.fromkeys(f"{cell.target.values[self.what]} → {cell.name}" for cell in cells))
        if self.what == "line":
            message = say("These lines take each other’s names: {changes}. Which was wrong?", changes=changes)
            same = say("The names of the lines. Each keeps its meters, checks, EAN and hourly data.")
            another = say("Where the meters stood. They change lines, and the lines keep their names.")
        else:
            names = {cell.target.values["serial"]: cell.name for cell in cells}
            along = {cell.match.record for cell in self.cells if names.get(cell.target.values["serial"]) == cell.name}
            controls = (each for each in self.state.register["controls"] if each.values["serial"] in names)
            if along.issuperset(controls):
                return SAME
            message = say("These meters take each other’s serial numbers: {changes}. Which was wrong?", changes=changes)
            same = say("The serial numbers. Each meter stays on its line, with its controls.")
            another = say("Where the meters stood. They change places, and each control stays with its serial number.")
        choices = {SAME: same, ANOTHER: another, SKIP: _KEEP}
        return self.state.ask(message, cells[0].match.row, self.what, choices, [cell.target.id for cell in cells])

    def _settle_serial(self, cell: _Cell) -> None:
        placement, edits, old = cell.match.record.values, cell.match.edits, cell.target.values["serial"]
        day = edits.get("installed_on")
        swapped_on = (
            day
            if day and (placement["installed_on"] or date.min) < day < (placement["removed_on"] or date.max)
            else None
        )
        if day and self._is_on_record(placement | {"serial": cell.name, "installed_on": day}):
            edits.clear()  # an earlier load of this file made a swap of it
            return
        is_free = self._is_free(cell)
        is_plain = self._is_edited_throughout(cell) and self.in_new_rows.isdisjoint((old.casefold(), self._key(cell)))
        is_same = cell.name.casefold() == old.casefold() or (is_plain and (not swapped_on or is_stand_in(old)))
        if is_free and is_same:
            self._give_name(cell)
        else:
            self._act_on(cell, which_meter(self.state, cell.match.row, cell.match.record, is_free, swapped_on))

    def _is_on_record(self, placement: dict[str, Any]) -> bool:
        names = ("station", "line", "serial", "installed_on")
        placements = self.state.register["placements"]
        return any(
            each.row is None and all(each.values[name] == placement[name] for name in names) for each in placements
        )

    def _act_on(self, cell: _Cell, answer: str) -> None:
        match = cell.match
        if answer == SAME:
            self._give_name(cell)
        elif answer == SKIP:
            match.edits.clear()
        elif answer == SWAP:
            where = {name: match.record.values[name] for name in ("station", "line")}
            said = match.row.values if self._is_free(cell) else match.edits
            values = {name: said[name] for name in filter(is_of_meter, said)} | where
            values |= {"removed_on": match.record.values["removed_on"]} | match.edits
            self.tables["meters"].append(Row(values, match.row.number, match.row.layout))
            self.in_new_rows.add(self._key(cell))
            match.edits = {"removed_on": values["installed_on"]}
        elif self.what == "serial" and self._key(cell) not in self.known:
            details = {name: match.row.values[name] for name in filter(is_of_meter, match.row.values)}
            self.known[self._key(cell)] = self.state.add("meters", {"serial": cell.name} | details, match.row)

    def _settle_reference(self, cell: _Cell) -> None:
        """Ask about an unknown name in a control, check or cost. It may be a new name, or a typo in this one row."""
        if cell.target in self.new_names or any(
            self._key(cell) in each for each in (self.known, self.in_new_rows, self.given)
        ):
            return
        old = cell.target.values[self.what]
        message = say("{new} is not known. This row was exported with {old}.", new=cell.name, old=old)
        choices = {SAME: say("Rename {old} to {new} everywhere.", old=old, new=cell.name), SKIP: _KEEP}
        self._act_on(cell, self.state.ask(message, cell.match.row, cell.column, choices, cell.target.id))

    def _refuse_names_in_use(self) -> None:
        if not self.new_names:
            return
        holders = defaultdict(list)
        for record in self.known.values():
            name = self.new_names[record][0] if record in self.new_names else record.values[self.what]
            holders[self.state.name_key(self.what, record.values | {self.what: name})].append(record)
        clashing = [each for own in holders.values() if len(own) > 1 for each in own if each in self.new_names]
        self.state.faults += [Fault(_IN_USE[self.what], self.new_names[each][1].place(self.what)) for each in clashing]
        if clashing:
            self.new_names.clear()
            for cell in self.cells:
                cell.match.edits.pop(cell.column, None)
