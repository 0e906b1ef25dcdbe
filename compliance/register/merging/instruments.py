"""Merges instruments, their placements and their tests. The services judge the tests."""

from collections import defaultdict
from typing import Any

from common.faults import Fault, Refused
from common.messages import say
from common.rough_dates import may_coincide, sharper
from common.text import fold
from common.types import Values
from compliance import diagnosis
from compliance.columns.instruments import STANDARDS_USED
from compliance.instruments.overlaps import overlaps, station_on
from compliance.instruments.verdict import lacks_gas
from compliance.register.flat.rows import REQUIRED, FlatRow
from compliance.register.merging import parties
from compliance.register.merging.sharpening import add_to
from compliance.register.merging.state import Merge, Skipped
from compliance.register.records import Record
from formats.tables.reader import Row
from stations.validation import check_placement_dates

_STANDARDS = tuple(column.name for column in STANDARDS_USED)
_FILLED_IN = ("verdict", "tolerance", "gas_method", "gas_composition")
_REFERRERS = {"instrument_placements": ("instrument",), "instrument_tests": ("instrument", *_STANDARDS)}


def edit_instrument(state: Merge, record: Record, edits: dict[str, Any], row: Row) -> None:
    """Resolve the edited cells of an exported instrument, and let its records follow a new serial number."""
    if "owner" in edits:
        edits["owner"] = _owner(state, edits["owner"], record.values["dso"])
    if "instrument" in edits:
        state.rename(record.values["instrument"], edits["instrument"], _REFERRERS)


def edit_placement(state: Merge, record: Record, edits: dict[str, Any], row: Row) -> None:
    if edits.get("line"):
        edits["line"] = state.line(record.values["station"], edits["line"], "line")


def _owner(state: Merge, owner: str, dso: str) -> str:
    party = state.parties.get(fold(owner))
    return parties.side(state, owner, dso or (party.values["code"] if party else ""), "owner")


def merge_instruments(state: Merge, tables: dict[str, list[Row]]) -> None:
    settings = state.index("instrument_settings", "kind")
    state.each(
        tables["instrument_settings"],
        lambda row: state.put("instrument_settings", settings[row.values["kind"],], row.values, row, "kind"),
    )
    instruments = _Instruments(state)
    instruments.merge(tables["instruments"])
    instruments.merge_placements(tables["instrument_placements"])
    instruments.merge_tests(tables["instrument_tests"])


class _Instruments:
    def __init__(self, state: Merge) -> None:
        self.state, self.unreadable = state, set[str]()
        self.known = defaultdict[str, list[Record]](
            list, {each.values["instrument"].casefold(): [each] for each in state.register["instruments"]}
        )

    def merge(self, rows: list[Row]) -> None:
        def step(row: Row) -> None:
            values, alike = dict(row.values), self.known[row.values["instrument"].casefold()]
            if alike:
                values["instrument"] = alike[0].values["instrument"]
            if values.get("dso"):
                values["dso"] = parties.dso_code(self.state, row)
            if values.get("owner"):
                values["owner"] = _owner(self.state, values["owner"], values.get("dso", ""))
            self.state.put("instruments", alike, values, row, "instrument")

        self.state.each(rows, step)
        self.unreadable = {row.values.get("instrument", "").casefold() for row in rows if row.broken}

    def _named(self, row: Row, column: str = "instrument") -> Values:
        serial = row.values[column]
        if serial.casefold() in self.unreadable:
            raise Skipped
        if not (alike := self.known[serial.casefold()]):
            raise Refused.because(say("Instrument {serial} is not known.", serial=serial), column)
        return alike[0].values

    def merge_placements(self, rows: list[Row]) -> None:
        state = self.state
        index = state.index("instrument_placements", "instrument", "station", "line")

        def step(row: Row) -> None:
            if "station" not in row.values:
                raise Refused.because(REQUIRED, "station")
            instrument, station = self._named(row), state.station(row)
            line = row.values.get("line") and state.line(station, row.values["line"], "line")
            values: Values = row.values | {
                "instrument": instrument["instrument"],
                "station": station,
                "line": line or "",
            }
            check_placement_dates(values.get("installed_on"), values.get("removed_on"))
            here = index[values["instrument"], station, values["line"]]
            alike = [each for each in here if _is_same_stay(each.values, values, isinstance(row, FlatRow))][-1:]
            if alike and (stored := alike[0].values["installed_on"]):
                given = values.get("installed_on") or stored
                values["installed_on"] = sharper(stored, given) if may_coincide(stored, given) else given
            if (record := state.put("instrument_placements", alike, values, row, "installed_on")) not in here:
                record.values["kind"] = instrument["kind"]
                here.append(record)

        state.each(rows, step)
        self._report_overlaps()

    def _report_overlaps(self) -> None:
        records = {id(each.values): each for each in self.state.register["instrument_placements"]}
        for one, other, message in overlaps([each.values for each in records.values()]):
            pair = (records[id(other)], records[id(one)])
            if places := [each.row.place("instrument") for each in pair if each.changed and each.row]:
                self.state.faults.append(Fault(message, places[0], others=tuple(places[1:])))

    def merge_tests(self, rows: list[Row]) -> None:
        state = self.state
        tests, placements = (state.index(kind, "instrument") for kind in ("instrument_tests", "instrument_placements"))

        def step(row: Row) -> None:
            values = row.values | {"instrument": self._named(row)["instrument"]} | self._standards(row)
            # Empty cells leave a test what was filled in or judged when it was stored.
            values = {name: x for name, x in values.items() if x not in (None, "") or name not in _FILLED_IN}
            own = tests[values["instrument"],]
            alike = [each for each in own if each.values["date"] == values["date"]]
            near = [each for each in own if may_coincide(each.values["date"], values["date"])]
            if near and not alike and id(row) not in state.untouched:
                add_to(state, near[0], values, row)
                return
            stood_at = station_on((each.values for each in placements[values["instrument"],]), values["date"])
            if (
                stood_at
                and stood_at.casefold() in state.stations
                and lacks_gas((alike[0].values if alike else {}) | values)
            ):
                values |= diagnosis.gas_columns(state.gas_on(stood_at, values["date"]))
            if (record := state.put("instrument_tests", alike, values, row, "date")) not in own:
                own.append(record)

        state.each(rows, step)

    def _standards(self, row: Row) -> Values:
        named = {}
        for name in (name for name in _STANDARDS if row.values.get(name)):
            if id(row) in self.state.untouched and not self.known[row.values[name].casefold()]:
                message = say("This reference standard is not in this export, and is left out.")
                self.state.report("warning", message, row, name)
                named[name] = ""
            else:
                named[name] = self._named(row, name)["instrument"]
        return named


def _is_same_stay(stored: Values, given: Values, is_of_a_list: bool) -> bool:
    """Tell whether a row is about this placement of its instrument. A list's row is about the one that stands."""
    if is_of_a_list:
        return stored["removed_on"] is None
    first, day = stored["installed_on"], given.get("installed_on")
    if first and day:
        return may_coincide(first, day)
    return bool(first == day or stored["removed_on"] == given.get("removed_on"))
