"""What the steps of a merge share: look-ups by name, and putting a row's values on a record."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from typing import Any

from common.faults import Fault, Level, Place, Refused
from common.messages import Message, say
from common.text import fold
from compliance.columns import CONTROLS, COSTS, SERIES_CHECKS, TECHNIQUES
from compliance.register.records import Record, Register
from compliance.rules import Outcome
from formats.tables.reader import Row
from parties.columns import PARTIES
from stations.columns import CHANGES, LINES, METERS, SPARES, STATIONS, VOLUMES

_TABLE_OF = {
    "parties": PARTIES,
    "stations": STATIONS,
    "changes": CHANGES,
    "volumes": VOLUMES,
    "lines": LINES,
    "meters": SPARES,
    "placements": METERS,
    "techniques": TECHNIQUES,
    "controls": CONTROLS,
    "series_checks": SERIES_CHECKS,
    "costs": COSTS,
}
_BLANK = {kind: {column.name: column.kind.empty for column in table.columns} for kind, table in _TABLE_OF.items()}
_BLANK["controls"]["outcome"] = Outcome.PASS.value


class Skipped(Exception):
    """The row refers to one that was at fault itself, so there is nothing new to report."""


class Merge:
    def __init__(self, register: Register, today: date, file: Place, faults: list[Fault]) -> None:
        self.register, self.today, self.file, self.faults = register, today, file, faults
        self.stations = {record.values["station"].casefold(): record for record in register["stations"]}
        self.meters = {record.values["serial"].casefold(): record for record in register["meters"]}
        self.lines = {(each.values["station"], each.values["line"].casefold()): each for each in register["lines"]}
        self.changes = self.index("changes", "station")
        self.parties: dict[str, Record] = {}
        for record in register["parties"]:
            self.know_party(record)
        self.former_names: dict[str, Record] = {}
        self.unreadable_stations: set[str] = set()
        self.unreadable_meters: set[str] = set()
        self.unreadable_techniques: set[str] = set()
        self.with_unreadable_meters: set[str] = set()

    def index(self, kind: str, *names: str) -> defaultdict[tuple[Any, ...], list[Record]]:
        index = defaultdict(list)
        for record in self.register[kind]:
            index[tuple([record.values[name] for name in names])].append(record)
        return index

    def each(self, rows: Iterable[Row], step: Callable[[Row], None]) -> None:
        """Run `step` on every readable row; a refusal becomes a fault at that row."""
        for row in rows:
            if not row.broken:
                try:
                    step(row)
                except Refused as refusal:
                    self.faults += [Fault(fault.message, row.place(fault.place.column)) for fault in refusal.faults]
                    row.broken = True
                except Skipped:
                    row.broken = True

    def report(self, level: Level, message: Message, row: Row | None, column: str = "", code: str = "") -> None:
        self.faults.append(Fault(message, row.place(column) if row else self.file, level, code))

    def add(self, kind: str, values: dict[str, Any], row: Row | None) -> Record:
        record = Record(_BLANK[kind] | values, None, row, values)
        self.register[kind].append(record)
        return record

    def update(self, record: Record, values: dict[str, Any], row: Row) -> None:
        record.row = record.row or row
        if changed := {name: value for name, value in values.items() if record.values.get(name) != value}:
            record.values.update(changed)
            record.changed = (record.changed or {}) | changed

    def put(self, kind: str, alike: list[Record], values: dict[str, Any], row: Row, column: str = "") -> Record:
        """Add a record, or update the one in `alike`, which holds those with the same key and gains a new one."""
        if not alike:
            alike.append(self.add(kind, values, row))
        elif (earlier := alike[0].row) is None:
            self.update(alike[0], values, row)
        elif all(alike[0].values.get(name) == value for name, value in values.items()):
            self.report("warning", say("This row repeats row {row}, and is read once.", row=earlier.number), row)
        else:
            message = say("Row {row} is about the same thing, but with other values.", row=earlier.number)
            raise Refused.because(message, column)
        return alike[0]

    def rename(self, old: str, new: str, columns: Mapping[str, tuple[str, ...]]) -> None:
        """Let the records that refer to a corrected code or serial number follow it. They do not change themselves."""
        for kind, names in columns.items():
            for record in self.register[kind]:
                for name in names:
                    if record.values[name] == old:
                        record.values[name] = new

    def know_party(self, record: Record) -> None:
        self.parties.setdefault(fold(record.values["name"]), record)
        self.parties[fold(record.values["code"])] = record

    def station(self, row: Row) -> str:
        code: str = row.values["station"]
        if record := self.stations.get(code.casefold()):
            return str(record.values["station"])
        if code.casefold() in self.unreadable_stations:
            raise Skipped
        raise Refused.because(say("Station {code} is not known.", code=code), "station")

    def serial(self, serial: str, column: str) -> str:
        if record := self.meters.get(serial.casefold()):
            return str(record.values["serial"])
        if serial.casefold() in self.unreadable_meters:
            raise Skipped
        raise Refused.because(say("Meter {serial} is not known.", serial=serial), column)

    def in_force(self, station: str, name: str, day: date) -> Record:
        """The change, or else the station itself, that gives the value of `name` on that day."""
        changes = (each for each in self.changes[station,] if each.values["from"] <= day)
        filled = (each for each in changes if each.values[name] not in (None, ""))
        return max(filled, key=lambda each: each.values["from"], default=self.stations[station.casefold()])
