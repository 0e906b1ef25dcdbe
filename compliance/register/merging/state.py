"""The state that the steps of a merge share: look-ups by name, and putting a row's values on a record."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from functools import cached_property
from typing import Any

from common.faults import Fault, Level, Place, Refused
from common.messages import Message, say
from common.questions import Questions
from common.text import fold
from compliance import gas
from compliance.columns import CONTROLS, COSTS, METER_TYPES, SERIES_CHECKS, TECHNIQUES
from compliance.columns.gas import GAS_QUALITIES
from compliance.register.records import Record, Register
from compliance.register.tables import ONLY_BY_NAME
from compliance.rules import Outcome
from core.parties.columns import PARTIES
from formats.tables.reader import Row
from stations.columns import CHANGES, LINES, METERS, SPARES, STATIONS, VOLUMES
from stations.columns.custom_fields import FIELDS

_TABLE_OF = {
    "parties": PARTIES,
    "fields": FIELDS,
    "stations": STATIONS,
    "changes": CHANGES,
    "volumes": VOLUMES,
    "gas_qualities": GAS_QUALITIES,
    "lines": LINES,
    "meters": SPARES,
    "placements": METERS,
    "meter_types": METER_TYPES,
    "techniques": TECHNIQUES,
    "controls": CONTROLS,
    "series_checks": SERIES_CHECKS,
    "costs": COSTS,
} | {table.name: table for table in ONLY_BY_NAME}
_BLANK = {kind: {column.name: column.kind.empty for column in table.columns} for kind, table in _TABLE_OF.items()}
_BLANK["controls"]["outcome"] = Outcome.PASS.value
_BLANK["fields"]["shared"] = False
_BLANK["measured"] = {"passed_on": None}
# For a station, a line and a meter: the columns by which other kinds of record name one.
REFERRERS: dict[str, dict[str, tuple[str, ...]]] = {
    "station": dict.fromkeys(
        ("changes", "volumes", "measured", "gas_qualities", "lines", "placements", "series_checks", "costs"),
        ("station",),
    )
    | {"instrument_placements": ("station",)},
    "line": {"placements": ("line",), "series_checks": ("line_a", "line_b"), "instrument_placements": ("line",)},
    "serial": {
        "placements": ("serial",),
        "controls": ("serial",),
        "series_checks": ("serial_a", "serial_b"),
        "whereabouts": ("serial",),
    },
}
LEAVE_OUT = say("Leave this row out.")


class Skipped(Exception):
    """Raised for a row that refers to a faulty row, so that the fault is not reported twice."""


class Merge:
    def __init__(self, register: Register, today: date, file: Place, faults: list[Fault], questions: Questions) -> None:
        self.register, self.today, self.file, self.faults, self.questions = register, today, file, faults, questions
        self._index_names()
        self.parties: dict[str, Record] = {}
        for record in register["parties"]:
            self.know_party(record)
        self.former_names: dict[str, Record] = {}
        self.unreadable_stations: set[str] = set()
        self.unreadable_meters: set[str] = set()
        self.unreadable_techniques: set[str] = set()
        self.with_unreadable_meters: set[str] = set()
        # The `id`s of rows: matched by `row_id`; said to be new; left out; and unedited from another register.
        self.identified: set[int] = set()
        self.certainly_new: set[int] = set()
        self.left_out: set[int] = set()
        self.untouched: set[int] = set()
        # Where a meter turns out not to have stood, by station, line and serial, with the row that says so.
        self.vacated: dict[tuple[str, str, str], Row] = {}

    def _index_names(self) -> None:
        register = self.register
        self.stations = {record.values["station"].casefold(): record for record in register["stations"]}
        self.meters = {record.values["serial"].casefold(): record for record in register["meters"]}
        self.lines = {(each.values["station"], each.values["line"].casefold()): each for each in register["lines"]}
        self.changes = self.index("changes", "station")

    def by_name(self, what: str) -> dict[Any, Record]:
        """Return the stations, lines or meters by their `name_key`. `what` is `station`, `line` or `serial`."""
        return self.stations if what == "station" else self.lines if what == "line" else self.meters

    def name_key(self, what: str, values: Mapping[str, Any]) -> Any:
        name = values[what].casefold()
        if what != "line":
            return name
        station = self.stations.get(values["station"].casefold())
        return station and station.values["station"], name

    def named(self, column: str, values: Mapping[str, Any]) -> Record | None:
        """Return the party, station, line or meter that this column of a record names."""
        if not (name := values.get(column)):
            return None
        if column == "dso":
            return self.parties.get(fold(name))
        what = column.partition("_")[0]
        return self.by_name(what).get(self.name_key(what, {"station": values.get("station"), what: name}))

    def index(self, kind: str, *names: str) -> defaultdict[tuple[Any, ...], list[Record]]:
        index = defaultdict(list)
        for record in self.register[kind]:
            index[tuple([record.values[name] for name in names])].append(record)
        return index

    def each(self, rows: Iterable[Row], step: Callable[[Row], object]) -> None:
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

    def ask(self, message: Message, row: Row, column: str, choices: Mapping[str, Message], about: object) -> str:
        return self.questions.ask(message, row.place(column), choices, about)

    def drop(self, kind: str, records: set[Record]) -> None:
        if records:
            self.register[kind][:] = [record for record in self.register[kind] if record not in records]

    def vacate(self, placement: Record, row: Row) -> None:
        self.vacated[placement.values["station"], placement.values["line"], placement.values["serial"]] = row

    def add(self, kind: str, values: dict[str, Any], row: Row | None) -> Record:
        record = Record(_BLANK[kind] | values, None, row, values)
        self.register[kind].append(record)
        return record

    def update(self, record: Record, values: dict[str, Any], row: Row | None) -> None:
        record.row = record.row or row
        if changed := {name: value for name, value in values.items() if record.values.get(name) != value}:
            record.values.update(changed)
            record.changed = (record.changed or {}) | changed

    def put(self, kind: str, alike: list[Record], values: dict[str, Any], row: Row, column: str = "") -> Record:
        """Add a record, or update the stored one. `alike` lists those with the same key, and gains an added one."""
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

    def rename_all(self, what: str, new_names: Mapping[Record, tuple[str, Row]]) -> None:
        """Rename stations, lines or meters all at once, because two may take each other's names."""
        if not new_names:
            return
        old_names = {record.values[what] for record in new_names}
        for kind, columns in REFERRERS[what].items():
            for record in self.register[kind]:
                for column in columns:
                    named = self.named(column, record.values) if record.values[column] in old_names else None
                    if named and named in new_names:
                        record.values[column] = new_names[named][0]
        for record, (name, row) in new_names.items():
            self.update(record, {what: name}, row)
        self._index_names()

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

    def line(self, station: str, name: str, column: str) -> str:
        if record := self.lines.get((station, name.casefold())):
            return str(record.values["line"])
        raise Refused.because(say("Station {code} has no line {line}.", code=station, line=name), column)

    def serial(self, serial: str, column: str) -> str:
        if record := self.meters.get(serial.casefold()):
            return str(record.values["serial"])
        if serial.casefold() in self.unreadable_meters:
            raise Skipped
        raise Refused.because(say("Meter {serial} is not known.", serial=serial), column)

    def gas_on(self, station: str, day: date) -> gas.Gas:
        """Return the station's gas on that day. Call it once the gas qualities are merged."""
        qualities = (each.values for each in self._qualities[station,])
        return gas.in_force(qualities, day, self.stations[station.casefold()].values["gas_type"])

    @cached_property
    def _qualities(self) -> defaultdict[tuple[Any, ...], list[Record]]:
        return self.index("gas_qualities", "station")

    def in_force(self, station: str, name: str, day: date) -> Record:
        """Return the change, or else the station itself, that gives the value of `name` on that day."""
        changes = (each for each in self.changes[station,] if each.values["from"] <= day)
        names = (name, "leaves_gos") if name == "gos" else (name,)
        filled = (each for each in changes if any(each.values[x] not in (None, "") for x in names))
        return max(filled, key=lambda each: each.values["from"], default=self.stations[station.casefold()])
