"""Applies the cells that were edited in an export to their records. The services later check them like a form's."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from common.faults import Refused
from common.messages import say
from common.text import fold
from compliance import measuring
from compliance.columns import check_readings, kind_in_remark
from compliance.columns.series_results import compared_in
from compliance.register.merging import instruments, parties, series_checks, stock, work
from compliance.register.merging.fields import resolve_field
from compliance.register.merging.gas import derived_from
from compliance.register.merging.matching import Match
from compliance.register.merging.state import Merge
from compliance.register.merging.stations import resolve_sides
from compliance.register.records import Record
from compliance.register.tables import KEYS, KIND_OF, is_of_meter
from compliance.register.writing import verdict_cell
from compliance.rules import Outcome
from compliance.rules.terms import BENCH_WORK
from formats.tables.reader import Row
from stations.validation import check_placement_dates


class Edits:
    def __init__(self, state: Merge, matches: list[Match]) -> None:
        self.state = state
        self.by_row = {id(each.row): each for each in matches if each.edits}
        self.shared: dict[tuple[object, str], tuple[Any, Row]] = {}

    def apply(self, *tables: str) -> None:
        """Apply these tables' edits. Call it before merging their other rows, which must meet the edited keys."""
        for table in tables:
            own = [each for each in self.by_row.values() if each.table == table and each.edits]
            self.state.each([each.row for each in own], self._apply)
            self._refuse_twins(table, [each for each in own if each.edits.keys() & set(KEYS[table])])

    @cached_property
    def placements(self) -> series_checks.ByStation:
        return series_checks.placements_by_station(self.state)

    def _apply(self, row: Row) -> None:
        match = self.by_row[id(row)]
        state, record, edits = self.state, match.record, dict(match.edits)
        if match.table == "parties":
            parties.correct_party(state, record, edits, row)
            return
        if edits.pop("station", None) and state.station(row) != record.values["station"]:
            raise Refused.because(say("A record cannot move to another station."), "station")
        if match.table == "fields":
            resolve_field(state, edits)
        if edits.get("dso"):
            edits["dso"] = parties.dso_code(state, row)
        if edits.get("serial") == "":
            raise Refused.because(say("A value is required here."), "serial")
        if "serial" in edits:
            edits["serial"] = state.serial(edits["serial"], "serial")
        resolvers: dict[str, Callable[[Record, dict[str, Any], Row], None]] = {
            "stations": self._station,
            "changes": self._change,
            "meters": self._placement,
            "controls": self._control,
            "series_checks": self._series_check,
            "costs": self._cost,
            "instruments": partial(instruments.edit_instrument, state),
            "instrument_placements": partial(instruments.edit_placement, state),
        }
        if resolve := resolvers.get(match.table):
            resolve(record, edits, row)
        state.update(record, edits, row)

    def _station(self, record: Record, edits: dict[str, Any], row: Row) -> None:
        resolve_sides(self.state, edits, edits.get("dso") or record.values["dso"])
        self._gos(record, edits, row)

    def _gos(self, record: Record, edits: dict[str, Any], row: Row) -> None:
        gos = edits.get("gos", record.values["gos"]).casefold()
        if ean := edits.pop("gos_ean", ""):
            self._agree(gos or ean, "gos_ean", ean, row)
        elif gos and "gos" in edits and row.values.get("gos_ean"):
            records = (*self.state.register["stations"], *self.state.register["changes"])
            stored = (each for each in records if "gos" not in (each.changed or ()))
            if not any(each.values["gos"].casefold() == gos for each in stored):
                ean = row.values["gos_ean"]  # a GOS that gets a new name keeps its EAN
        if ean:
            record.values["gos_ean"], edits["gos_ean"] = None, ean

    def _change(self, record: Record, edits: dict[str, Any], row: Row) -> None:
        values = record.values | edits
        resolve_sides(self.state, edits, values["dso"] or self._dso_on(values["station"], values["from"]))
        self._gos(record, edits, row)
        if "leaves_gos" in edits:
            edits["leaves_gos"] = edits["leaves_gos"] or None

    def _cost(self, record: Record, edits: dict[str, Any], row: Row) -> None:
        values = record.values | edits
        if "paid_by" in edits:
            dso = self._dso_on(values["station"], values["date"])
            edits["paid_by"] = parties.side(self.state, edits["paid_by"], dso, "paid_by")

    def _dso_on(self, station: str, day: Any) -> str:
        is_known = station.casefold() in self.state.stations
        return str(self.state.in_force(station, "dso", day).values["dso"]) if is_known else ""

    def _placement(self, record: Record, edits: dict[str, Any], row: Row) -> None:
        state = self.state
        if "line" in edits:
            edits["line"] = state.line(record.values["station"], edits["line"], "line")
        values = record.values | edits
        check_placement_dates(values["installed_on"], values["removed_on"])
        if (values["line"], values["serial"]) != (record.values["line"], record.values["serial"]):
            state.vacate(record, row)
        for name in [name for name in edits if name == "line_ean" or is_of_meter(name)]:
            if owner := state.named("line" if name == "line_ean" else "serial", values):
                self._agree(owner, name, edits[name], row)
                state.update(owner, {name: edits.pop(name)}, row)

    def _agree(self, owner: object, name: str, value: Any, row: Row) -> None:
        other, other_row = self.shared.setdefault((owner, name), (value, row))
        if other != value:
            message = say("Row {row} is about the same thing, but with other values.", row=other_row.number)
            raise Refused.because(message, name)

    def _control(self, record: Record, edits: dict[str, Any], row: Row) -> None:
        if edits.get("kind") == "":
            edits["kind"] = kind_in_remark((record.values | edits)["remark"]) or ""
        if name := edits.get("technique"):
            edits["technique"] = work.technique_names(self.state).get(name.casefold(), name)

    def _series_check(self, record: Record, edits: dict[str, Any], row: Row) -> None:
        values = record.values | {"verdict": verdict_cell(record.values)} | edits
        for side in "ab":
            # What followed from a cell that is edited is worked out anew, unless it is edited too.
            if edits.get(f"line_{side}", record.values[f"line_{side}"]) != record.values[f"line_{side}"]:
                values[f"serial_{side}"] = edits.get(f"serial_{side}", "")
            if any(edits.get(f"converted_{end}_{side}") is not None for end in ("start", "end")):
                values[f"volume_{side}"] = edits.get(f"volume_{side}")
        values |= measuring.volumes(values)
        if compared_in(edits) and "verdict" not in edits:
            values["verdict"] = ""
        if edits.get("volume_a") and "deviation" not in edits:
            values["deviation"] = None
        check_readings(values | derived_from(self.state, values))
        series_checks.leave_cause(self.state, edits, row)
        series_checks.resolve_result(self.state, values, self.placements)
        edits |= {name: values[name] for name in series_checks.RESULT}
        edits.pop("verdict", None)
        if edits.get("declared") is None:
            edits.pop("declared", None)

    def _refuse_twins(self, table: str, moved: list[Match]) -> None:
        """Report an error for each row whose key was edited into that of another record."""
        if not moved or table in ("parties", "fields", "stations", "lines", "spares"):
            return
        by_key = defaultdict(list)
        for record in self.state.register[KIND_OF[table]]:
            by_key[_key(table, record.values)].append(record)
        for each in moved:
            twins = by_key[_key(table, each.record.values)]
            outcomes = sorted(twin.values.get("outcome", "") for twin in twins)
            as_found_and_left = outcomes == [Outcome.FAIL, Outcome.PASS] and twins[0].values["kind"] in BENCH_WORK
            if len(twins) > 1 and not as_found_and_left and not each.row.broken:
                column = next(name for name in KEYS[table] if name in each.edits)
                message = say("This edit makes the row the same record as another one.")
                self.state.report("error", message, each.row, column)
                each.row.broken = True


def _key(table: str, values: dict[str, Any]) -> tuple[Any, ...]:
    if table == "series_checks":
        return (
            values["station"],
            values["date"],
            values["reference"],
            frozenset((values["serial_a"], values["serial_b"])),
        )
    if table == "instruments":
        return (values["instrument"].casefold(),)
    if table == "benches":
        return stock.bench_key(values)
    if table in ("techniques", "meter_types"):
        return tuple(fold(values[name]) for name in KEYS[table])
    return tuple(values[name] for name in KEYS[table] if name != "outcome")
