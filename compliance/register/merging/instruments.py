"""Merges instruments, their placements and their tests. The services judge the tests."""

from collections import defaultdict
from datetime import date
from typing import Any

from common.faults import Fault, Refused
from common.messages import say
from common.rough_dates import earliest, may_coincide, sharper
from common.text import fold
from common.types import Values
from compliance import diagnosis
from compliance.columns.instruments import DETAILS, FACTOR_COLUMNS, POINT_COLUMNS, STANDARDS_USED
from compliance.instruments.overlaps import in_order, overlaps, station_on
from compliance.instruments.verdict import lacks_gas
from compliance.register.flat.rows import REQUIRED, FlatRow
from compliance.register.merging import parties
from compliance.register.merging.matching import Match
from compliance.register.merging.sharpening import add_to, agree_on, same_record, sharpest_first
from compliance.register.merging.state import Merge, Skipped
from compliance.register.records import Record
from formats.tables.reader import Row
from stations.validation import check_placement_dates

_STANDARDS = tuple(column.name for column in STANDARDS_USED)
_FILLED_IN = ("verdict", "tolerance", "gas_method", "gas_composition")
_TELL_TESTS_APART = ("verdict", "certificate", *(column.name for column in (*POINT_COLUMNS, *FACTOR_COLUMNS)))
_REFERRERS = {"instrument_placements": ("instrument",), "instrument_tests": ("instrument", *_STANDARDS)}


def follow_new_serials(state: Merge, matches: list[Match]) -> None:
    """Let placements and tests follow their instruments' edited serial numbers: all at once, as two may be swapped."""
    renamed = (each for each in matches if each.table == "instruments" and "instrument" in each.edits)
    new = {each.record.values["instrument"]: each.edits["instrument"] for each in renamed}
    for kind, names in _REFERRERS.items() if new else ():
        for values in state.register.values(kind):
            values |= {name: new[values[name]] for name in names if values[name] in new}


def edit_instrument(state: Merge, record: Record, edits: dict[str, Any], row: Row) -> None:
    if "owner" in edits:
        edits["owner"] = _owner(state, edits["owner"], edits.get("dso", record.values["dso"]))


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
        placed = {each["instrument"] for each in self.state.register.values("instrument_placements")}

        def step(row: Row) -> None:
            values = {each.name: row.values[each.name] for each in DETAILS if each.name in row.values}
            if alike := self.known[values["instrument"].casefold()]:
                values["instrument"] = alike[0].values["instrument"]
            if values.get("dso"):
                values["dso"] = parties.dso_code(self.state, row)
            if values.get("owner"):
                values["owner"] = _owner(self.state, values["owner"], values.get("dso", ""))
            if values["instrument"] in placed:  # its placements tell whose it is
                values.pop("dso", None)
            self.state.put("instruments", alike, values, row, "instrument")

        self.state.each(rows, step)
        self.unreadable = {row.values.get("instrument", "").casefold() for row in rows if row.broken}

    def _named(self, row: Row, column: str = "instrument") -> Values:
        serial = row.values[column]
        if not (alike := self.known[serial.casefold()]):
            if serial.casefold() in self.unreadable:
                raise Skipped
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
            alike = _listed_stay(here, values) if isinstance(row, FlatRow) else _same_stay(here, values)
            if isinstance(row, FlatRow) and alike and (day := alike[0].values["removed_on"]):
                message = say("{serial} was already taken out on {date}.", serial=values["instrument"], date=day)
                state.report("warning", message, row, "station")
                return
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
        tolerances = {each["kind"]: each["tolerance"] for each in state.register.values("instrument_settings")}

        def step(row: Row) -> None:
            instrument = self._named(row)
            own = tests[(serial := instrument["instrument"]),]
            alike = [each for each in own if each.values["date"] == row.values["date"]]
            values = row.values | {"instrument": serial} | self._standards(row, alike[0].values if alike else {})
            # Empty cells leave a test what was filled in or judged when it was stored.
            values = {name: x for name, x in values.items() if x not in (None, "") or name not in _FILLED_IN}
            if not alike and (same := same_record(state, row, own, _may_be_one_test)):
                add_to(state, same, values, row)
                return
            # The service sees neither the settings nor the placements and gases that come in the same file.
            if not alike and (tolerance := instrument["tolerance"] or tolerances.get(instrument["kind"])):
                values.setdefault("tolerance", tolerance)
            stood_at = station_on((each.values for each in placements[values["instrument"],]), values["date"])
            if (
                stood_at
                and stood_at.casefold() in state.stations
                and lacks_gas((alike[0].values if alike else {}) | values)
            ):
                values |= diagnosis.gas_columns(state.gas_on(stood_at, values["date"]))
            if (record := state.put("instrument_tests", alike, values, row, "date")) not in own:
                own.append(record)

        state.each(sharpest_first(rows), step)

    def _standards(self, row: Row, stored: Values) -> Values:
        """Resolve a test's standards. One of the instrument's former DSO is not among those that the viewer sees."""
        named = {}
        for name in (name for name in _STANDARDS if row.values.get(name)):
            if row.values[name].casefold() == stored.get(name, "").casefold():
                named[name] = stored[name]
            elif id(row) in self.state.untouched and not self.known[row.values[name].casefold()]:
                message = say("This reference standard is not in this export, and is left out.")
                self.state.report("warning", message, row, name)
                named[name] = ""
            else:
                named[name] = self._named(row, name)["instrument"]
        return named


def _may_be_one_test(one: Values, other: Values) -> bool:
    return all(agree_on(name, one, other) is not False for name in _TELL_TESTS_APART)


def _listed_stay(here: list[Record], given: Values) -> list[Record]:
    """Return the placement that a list's row is about: the one that stands or, in an old list, one that has ended."""
    day = earliest(given.get("installed_on") or date.min)
    stays = [each for each in here if day < (each.values["removed_on"] or date.max)]
    return sorted(stays, key=lambda each: in_order(each.values))[-1:]


def _same_stay(here: list[Record], given: Values) -> list[Record]:
    """Return the placement that a row repeats, ends, or dates more or less precisely."""
    day, end = given.get("installed_on"), given.get("removed_on")

    def may_be(first: date | None, last: date | None) -> bool:
        if first and day:
            return may_coincide(first, day) and earliest(day) < (last or date.max) and first < (end or date.max)
        return first == day or last == end

    periods = {each: (each.values["installed_on"], each.values["removed_on"]) for each in here}
    exact = [each for each in here if periods[each] == (day, end)]
    return (exact or [each for each in here if may_be(*periods[each])])[-1:]
