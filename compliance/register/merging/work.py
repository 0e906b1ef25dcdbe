"""Merges meter types, techniques, controls and costs."""

from collections import defaultdict
from typing import Any

from common.faults import Refused
from common.messages import say
from common.text import shorten
from common.types import Values
from compliance.columns import check_control, kind_in_remark
from compliance.columns.remarks import casts_doubt, denies, not_done
from compliance.register.facts import placement_from
from compliance.register.flat import FlatRow
from compliance.register.merging.parties import dso_code, side
from compliance.register.merging.sharpening import add_to, agree_on, same_record, sharpest_first
from compliance.register.merging.state import Merge, Skipped
from compliance.register.records import Record
from compliance.register.tables import KEYS
from compliance.rules import ControlKind, Outcome
from compliance.rules.terms import BENCH_WORK
from formats.tables.reader import Row
from formats.tables.rough_dates import split_remark
from formats.tables.sheet import as_text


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
    of_kind = state.index("controls", "serial", "kind")

    def resolve(row: Row) -> None:
        values = row.values
        if meter_row := values.pop("meter_row", None):
            if meter_row.broken or id(meter_row) in state.left_out:
                raise Skipped
            values["serial"] = meter_row.values["serial"]
        values["serial"] = state.serial(values["serial"], "serial")
        if not values.get("outcome"):
            _refuse_doubt(state, row)
        if values.get("outcome") == "":
            values["outcome"] = Outcome.PASS.value
        values["kind"] = values["kind"] or kind_in_remark(values.get("remark", "")) or ""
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
        others = of_kind[values["serial"], values["kind"]]
        if not same_outcome(row) and (record := same_record(state, row, others, _may_be_one_control)):
            index[values["serial"], record.values["date"], values["kind"]].remove(record)
            add_to(state, record, values, row)
            index[values["serial"], record.values["date"], values["kind"]].append(record)
            return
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
            others.append(record)

    state.each(rows, resolve)
    state.each(
        sharpest_first(sorted((row for row in rows if not row.broken), key=lambda row: not same_outcome(row))), step
    )


def _may_be_one_control(given: Values, stored: Values) -> bool:
    same_outcome = given.get("outcome", Outcome.PASS) == stored["outcome"]
    return bool(same_outcome and agree_on("certificate", stored, given) is not False)


def _refuse_doubt(state: Merge, row: Row) -> None:
    """Refuse a row that would count as passed work by default, though its remark says otherwise."""
    remark, has_column = row.values.get("remark", ""), "remark" in row.layout.headers
    if id(row) in state.untouched or not casts_doubt(remark):
        return
    if not has_column or denies(remark):
        cells = dict(row.layout.rows)[row.number]
        is_after_date = any(
            column.name == "date" and split_remark(as_text(cells[at]))[1] for at, column in row.layout.columns.items()
        )
        raise Refused.because(not_done(remark), "remark" if has_column and not is_after_date else "date")
    message = say("This counts as done and passed, whatever its remark says: “{remark}”.", remark=shorten(remark))
    state.report("warning", message, row, "date")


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
        put_by_reference(state, "costs", own, own, row)

    state.each(rows, step)


def put_by_reference(state: Merge, kind: str, own: list[Record], same: list[Record], row: Row) -> None:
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
