"""Merges meter types, techniques, controls, series checks and costs."""

from collections import defaultdict
from typing import Any, TypeAlias

from common.faults import BadValue, Refused
from common.messages import say
from compliance import measuring
from compliance.columns import MEASUREMENT, check_control, check_readings
from compliance.register.facts import placement_from
from compliance.register.flat import FlatRow
from compliance.register.merging.parties import dso_code, side
from compliance.register.merging.state import Merge, Skipped
from compliance.register.records import Record
from compliance.register.tables import KEYS
from compliance.rules import ControlKind, Outcome, Placement
from compliance.rules.consistency import serial_on_line
from compliance.rules.terms import BENCH_WORK
from formats.tables.reader import Row

ByLine: TypeAlias = defaultdict[tuple[str, str], list[Placement]]

_MEASURED = {column.name for column in MEASUREMENT}
_PAIR = (("line_a", "serial_a"), ("line_b", "serial_b"))


def technique_names(state: Merge) -> dict[str, str]:
    return {each["technique"].casefold(): each["technique"] for each in state.register.values("techniques")}


def merge_meter_types(state: Merge, rows: list[Row]) -> None:
    def key(values: dict[str, Any]) -> tuple[str, ...]:
        return tuple(values.get(name, "").casefold() for name in KEYS["meter_types"])

    index = defaultdict(list, {key(record.values): [record] for record in state.register["meter_types"]})
    state.each(rows, lambda row: state.put("meter_types", index[key(row.values)], row.values, row, "technology"))


def merge_techniques(state: Merge, rows: list[Row]) -> None:
    index = defaultdict[tuple[str, str], list[Record]](list)
    for record in state.register["techniques"]:
        index[record.values["technique"].casefold(), record.values["dso"]].append(record)

    def step(row: Row) -> None:
        values = row.values | {"dso": dso_code(state, row)}
        alike = index[values["technique"].casefold(), values["dso"]]
        if alike:
            values["technique"] = alike[0].values["technique"]
        state.put("techniques", alike, values, row, "technique")

    state.each(rows, step)
    state.unreadable_techniques = {row.values.get("technique", "").casefold() for row in rows if row.broken}


def merge_controls(state: Merge, rows: list[Row]) -> None:
    techniques = technique_names(state)
    index = state.index("controls", "serial", "date", "kind")
    stored = state.index("controls", "serial")
    placements = state.index("placements", "serial")

    def resolve(row: Row) -> None:
        values = row.values
        if meter_row := values.pop("meter_row", None):
            if meter_row.broken or id(meter_row) in state.left_out:
                raise Skipped
            values["serial"] = meter_row.values["serial"]
        values["serial"] = state.serial(values["serial"], "serial")
        if values.get("outcome") == "":
            values["outcome"] = Outcome.PASS.value
        check_control(values["kind"], values.get("technique", ""), values.get("parts_replaced"))
        if id(row) in state.untouched and not same_key(row) and is_from_elsewhere(values):
            message = say("This in-service check was made at a station that is not in this export, and is left out.")
            state.report("warning", message, row)
            raise Skipped
        if technique := values.get("technique"):
            if technique.casefold() in state.unreadable_techniques:
                raise Skipped
            known = [each.values["technique"] for each in same_key(row)]
            if technique.casefold() not in techniques and technique not in known:
                raise Refused.because(say("The technique “{name}” is not known.", name=technique), "technique")
            values["technique"] = technique if technique in known else techniques[technique.casefold()]

    def is_from_elsewhere(control: dict[str, Any]) -> bool:
        """Return whether this in-service check was made at another DSO's station.

        A DSO's export has such checks of its meters, but neither the station nor the technique.
        """
        if control["kind"] != ControlKind.IN_SERVICE_CHECK or control["serial"].casefold() in state.unreadable_meters:
            return False
        stood = any(
            placement_from(each.values).allows_check_on(control["date"]) for each in placements[control["serial"],]
        )
        return not stood or control.get("technique", "").casefold() not in {"", *techniques}

    def same_key(row: Row) -> list[Record]:
        return index[row.values["serial"], row.values["date"], row.values["kind"]]

    def same_outcome(row: Row) -> list[Record]:
        return [each for each in same_key(row) if each.values["outcome"] == row.values.get("outcome", Outcome.PASS)]

    def step(row: Row) -> None:
        values, own = row.values, same_key(row)
        alike = same_outcome(row) or [each for each in own if each.row is None] or list(own)
        outcomes = {values.get("outcome"), *(each.values["outcome"] for each in own if each.row)}
        if values["kind"] in BENCH_WORK and len(own) == 1 and outcomes == {Outcome.FAIL, Outcome.PASS}:
            alike = []  # as found and as left, on one day
        if isinstance(row, FlatRow) and not alike:
            if later := [
                each.values["date"] for each in stored[values["serial"],] if each.values["date"] >= values["date"]
            ]:
                message = say("The register also has a control of this meter on {date}, which stays.", date=max(later))
                state.report("warning", message, row, "date")
        record = state.put("controls", alike, values, row, "date")
        if record not in own:
            own.append(record)

    state.each(rows, resolve)
    state.each(sorted((row for row in rows if not row.broken), key=lambda row: not same_outcome(row)), step)


def placements_by_line(state: Merge) -> ByLine:
    placements: ByLine = defaultdict(list)
    for each in state.register.values("placements"):
        placements[each["station"], each["line"]].append(placement_from(each))
    return placements


def follow_placements(state: Merge) -> None:
    """Correct the series checks whose meter turns out not to have stood on their line.

    A reading passes to the meter that did stand there. If none did, it passes to the line where its meter stood.
    """
    placements = state.index("placements", "station") if state.vacated else {}
    for check in state.register["series_checks"] if state.vacated else ():
        values = check.values
        for line, serial in _PAIR:
            if row := state.vacated.get((values["station"], values[line], values[serial])):
                own = (placement_from(each.values) for each in placements[values["station"],])
                standing = {(each.line, each.serial) for each in own if each.allows_check_on(values["date"])}
                candidates = [each for each in standing if each[0] == values[line]]
                candidates = candidates or [each for each in standing if each[1] == values[serial]]
                if len(candidates) == 1:
                    state.update(check, {line: candidates[0][0], serial: candidates[0][1]}, None)
                    check.cause = row


def merge_series_checks(state: Merge, rows: list[Row]) -> None:
    placements = placements_by_line(state)
    index = state.index("series_checks", "station", "date")

    def step(row: Row) -> None:
        values = row.values
        station = values["station"] = state.station(row)
        if row.layout.headers.keys() & _MEASURED:
            values |= measuring.volumes(values)
        if check_readings(values):
            if station.casefold() in state.with_unreadable_meters:
                raise Skipped
            resolve_readings(state, values, placements)
        values.pop("verdict", None)
        if values.get("declared") is None:
            values.pop("declared", None)
        own = index[station, values["date"]]
        if not own:
            own.append(state.add("series_checks", values, row))
            return
        if isinstance(row, FlatRow) and any(each.values["volume_a"] for each in own):
            return  # on record already, with its readings
        serials = {values.get("serial_a") or "", values.get("serial_b") or ""}
        same = [each for each in own if {each.values["serial_a"], each.values["serial_b"]} == serials]
        _put_by_reference(state, "series_checks", own, same, row)

    state.each(rows, step)


def resolve_readings(state: Merge, values: dict[str, Any], placements: ByLine) -> None:
    for line, serial in _PAIR:
        _resolve_reading(state, values, line, serial, placements)


def _resolve_reading(state: Merge, values: dict[str, Any], line: str, serial: str, placements: ByLine) -> None:
    values[line] = state.line(values["station"], values[line], line)
    if values.get(serial):
        values[serial] = state.serial(values[serial], serial)
        return
    try:
        values[serial] = serial_on_line(placements[values["station"], values[line]], values[line], values["date"])
    except BadValue as error:
        raise Refused.because(error.message, serial if error.code == "swap" else line) from None


def merge_costs(state: Merge, rows: list[Row]) -> None:
    index = state.index("costs", "station", "date", "kind")

    def step(row: Row) -> None:
        values = row.values
        # A DSO keeps the costs of a station that has moved to another, though not the station.
        if not index[values["station"], values["date"], values["kind"]]:
            if id(row) in state.untouched and values["station"].casefold() not in state.stations:
                message = say("This cost is of a station that is not in this export, and is left out.")
                state.report("warning", message, row)
                return
            values["station"] = state.station(row)
        known = values["station"].casefold() in state.stations
        dso = state.in_force(values["station"], "dso", values["date"]).values["dso"] if known else ""
        values["paid_by"] = side(state, values["paid_by"], dso, "paid_by")
        own = index[values["station"], values["date"], values["kind"]]
        _put_by_reference(state, "costs", own, own, row)

    state.each(rows, step)


def _put_by_reference(state: Merge, kind: str, own: list[Record], same: list[Record], row: Row) -> None:
    """Add or update a record, telling those that are otherwise the `same` apart by their reference."""
    if "reference" in row.values:
        alike = [each for each in same if each.values["reference"] == row.values["reference"]]
    else:
        alike = [each for each in same if not each.values["reference"]] or list(same)
    if len(alike) > 1 or (alike and alike[0].row):
        message = say("Another row or record has the same station, date and details. Give each its own reference.")
        raise Refused.because(message, "reference")
    is_new = not alike
    record = state.put(kind, alike, row.values, row)
    if is_new:
        own.append(record)
