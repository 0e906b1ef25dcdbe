"""Sets a file's faulty stations aside, so that the sound ones can be loaded.

A station goes with all its rows, and with every station that has had one of its meters: without a meter's first
placement or its controls, the other stations' due dates would be wrong.
"""

from collections.abc import Iterable
from datetime import date
from typing import Any, TypeAlias

from common.faults import Fault, Place
from compliance.register.slots import slot_of
from compliance.register.tables import FLAT
from formats.tables.conventions import MIXED_DATES, is_month_first
from formats.tables.kinds import is_placeholder, unwrap
from formats.tables.layout import Layout
from formats.tables.mends import Cells
from formats.tables.reader import Row
from formats.tables.rest import MOST_ROWS, rest_of
from formats.tables.sheet import as_text
from formats.tables.survey import carried_down

Parsed: TypeAlias = list[tuple[Layout, list[Row]]]
_Name: TypeAlias = tuple[str, str]
_SERIALS = ("serial", "serial_a", "serial_b")


def row_of(place: Place) -> Place:
    return place.at("")


class StationGroups:
    """Knows for each row of a file which station or meter it is about, and which of them belong together."""

    def __init__(self, layouts: list[Layout]) -> None:
        self.names: dict[Place, str] = {}
        self._subjects: dict[Place, _Name] = {}
        self._parents: dict[_Name, _Name] = {}
        for layout in layouts:
            self._add(layout)

    def can_set_aside(self, errors: Iterable[Fault], rows: set[Place]) -> bool:
        """Tell whether each error is only about a station or a meter, and something is left without these rows."""
        return len(rows) < min(len(self._subjects), MOST_ROWS + 1) and all(
            row_of(each.place) in self._subjects and each.code != MIXED_DATES for each in errors
        )

    def rows_with(self, places: Iterable[Place]) -> set[Place]:
        """Return all rows that belong together with these."""
        roots = {self._root(self._subjects[row]) for row in map(row_of, places) if row in self._subjects}
        return {row for row, subject in self._subjects.items() if self._root(subject) in roots}

    def count_stations(self, rows: set[Place]) -> dict[str, int]:
        """Count the stations of these rows as `faulty`, and the file's others as `sound`."""
        stations = {row: subject for row, subject in self._subjects.items() if subject[0] == "station"}
        faulty = len({subject for row, subject in stations.items() if row in rows})
        return {"sound": len(set(stations.values())) - faulty, "faulty": faulty}

    def _add(self, layout: Layout) -> None:
        positions = {position: slot_of(column.name).name for position, column in layout.columns.items()}
        at_station = next((position for position, name in positions.items() if name == "station"), None)
        stations: Iterable[str] = (
            "" if at_station is None else unwrap(as_text(row[at_station])) for _, row in layout.rows
        )
        stations = carried_down(stations) if layout.table.name == FLAT.name else stations
        for (number, row), station in zip(layout.rows, stations, strict=True):
            serials = (unwrap(as_text(row[position])) for position, name in positions.items() if name in _SERIALS)
            found = [("station", station), *(("meter", text) for text in serials if not is_placeholder(text))]
            found += [
                ("instrument", unwrap(as_text(row[at]))) for at, name in positions.items() if name == "instrument"
            ]
            if found := [each for each in found if each[1]]:
                first, *others = ((kind, text.casefold().removesuffix(".0")) for kind, text in found)
                place = layout.sheet.place(number)
                self.names[place], self._subjects[place] = found[0][1], first
                for other in others:
                    self._parents[self._root(other)] = self._root(first)

    def _root(self, name: _Name) -> _Name:
        while (parent := self._parents.setdefault(name, name)) != name:
            self._parents[name], name = self._parents[parent], parent
        return name


class SetAside:
    """Collects what is set aside, over as many readings of one file as it takes until the rest has no errors.

    One fault can hide another, and the services find theirs only in what the merge has accepted.
    """

    def __init__(self) -> None:
        self.errors: list[Fault] = []
        self.rows: set[Place] = set()
        self.rest: list[dict[str, Any]] = []
        self.groups = StationGroups([])
        self.cells = Cells([])

    def add(self, faults: list[Fault]) -> bool:
        """Set aside what these errors are about. Return False if that cannot be done, or would leave nothing."""
        errors = [fault for fault in faults if fault.level == "error"]
        rows = self.rows | self.groups.rows_with(each.place for each in errors)
        if rows == self.rows or not self.groups.can_set_aside(errors, rows):
            return False
        self.errors, self.rows = [*self.errors, *errors], rows
        return True

    def take_out(self, parsed: Parsed, today: date, faults: list[Fault]) -> Parsed:
        """Leave out the rows that are set aside, and those with a cell that cannot be read, with their faults."""
        layouts = [layout for layout, _ in parsed]
        self.groups, self.cells = StationGroups(layouts), Cells(layouts)
        # A column lists only so many of its faults, so the others are found by their rows.
        unlisted = self.groups.rows_with(row.place() for _, rows in parsed for row in rows if row.broken)
        new = [fault for fault in faults if fault.level == "error" and row_of(fault.place) not in self.rows]
        if not self.groups.can_set_aside(
            new, rows := self.rows | unlisted | self.groups.rows_with(x.place for x in new)
        ):
            self.errors, self.rows, self.rest = [], set(), []
            return parsed
        self.errors, self.rows = [*self.errors, *new], rows
        faults[:] = [fault for fault in faults if fault.level != "error"]
        month_first = bool(rows) and is_month_first(layouts, [])
        self.rest = [rest_of(layout, rows, self.errors, month_first, today) for layout in layouts if rows]
        return [(layout, self._kept(layout, own)) for layout, own in parsed]

    def _kept(self, layout: Layout, rows: list[Row]) -> list[Row]:
        kept = [pair for pair in zip(layout.rows, rows, strict=True) if layout.sheet.place(pair[0][0]) not in self.rows]
        layout.rows = [cells for cells, _ in kept]
        return [row for _, row in kept]
