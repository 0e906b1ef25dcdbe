"""Merges the `meters` table, in which each row is a placement and also describes its line and its meter."""

from collections import defaultdict
from typing import Any

from common.faults import Refused
from common.messages import say
from common.rough_dates import sharpens
from compliance.register.flat import agreed
from compliance.register.merging.parties import dso_code
from compliance.register.merging.placements import PLACEMENT, recognise
from compliance.register.merging.state import Merge
from compliance.register.tables import is_of_meter
from formats.tables.reader import Row
from stations.columns import stand_in_serial
from stations.validation import check_placement_dates, two_makes


def add_lines(state: Merge, rows: list[Row]) -> None:
    state.each(rows, lambda row: _resolve_line(state, row))


def merge_meters(state: Merge, rows: list[Row], line_rows: list[Row], spare_rows: list[Row]) -> None:
    state.each(rows, _name_meter)
    recognised = recognise(state, rows)

    _merge_lines(state, [*rows, *line_rows], {*recognised, *map(id, line_rows)})
    _merge_details(state, [*rows, *spare_rows], {*recognised, *map(id, spare_rows)})
    _merge_stock(state, spare_rows)

    index = state.index("placements", "serial", "station", "line", "installed_on")

    def step(row: Row) -> None:
        row.values["serial"] = state.serial(row.values["serial"], "serial")
        values = {name: row.values[name] for name in PLACEMENT if name in row.values}
        alike = index[values["serial"], values["station"], values["line"], values["installed_on"]]
        if (record := recognised.get(id(row))) and not alike:
            alike.append(record)
        if alike and sharpens(alike[0].values["removed_on"], values.get("removed_on")):
            values["removed_on"] = row.values["removed_on"] = alike[0].values["removed_on"]
        if alike and alike[0].row and row.values.get("removed_on") != alike[0].values["removed_on"]:
            raise Refused.because(
                say("This placement overlaps the one in row {row}.", row=alike[0].row.number), "installed_on"
            )
        record = state.put("placements", alike, values, row, "serial")
        check_placement_dates(record.values["installed_on"], record.values["removed_on"])

    state.each(rows, step)
    for row in rows:
        if row.broken:
            state.unreadable_meters.add(row.values.get("serial", "").casefold())
            state.with_unreadable_meters.add(row.values.get("station", "").casefold())


def _resolve_line(state: Merge, row: Row) -> None:
    station = row.values["station"] = state.station(row)
    key = station, row.values["line"].casefold()
    if key not in state.lines:
        state.lines[key] = state.add("lines", {"station": station, "line": row.values["line"]}, row)
    row.values["line"] = state.lines[key].values["line"]


def _name_meter(row: Row) -> None:
    values = row.values
    check_placement_dates(values["installed_on"], values.get("removed_on"))
    values["serial"] = values["serial"] or stand_in_serial(values["station"], values["line"], values["installed_on"])


def _without_blanks_if_new(values: dict[str, Any], rows: list[Row], recognised: set[int]) -> dict[str, Any]:
    """Drop the empty values, unless a row was loaded before. A row that adds a placement must clear nothing."""
    if any(id(row) in recognised for row in rows):
        return values
    return {name: value for name, value in values.items() if value not in (None, "")}


def _merge_lines(state: Merge, rows: list[Row], recognised: set[int]) -> None:
    groups = defaultdict(list)
    for row in rows:
        if not row.broken:
            groups[row.values["station"], row.values["line"].casefold()].append(row)
    for key, own in groups.items():
        values, _ = agreed(own, ["line_ean"], say("line {line}", line=own[0].values["line"]), state.faults)
        state.update(state.lines[key], _without_blanks_if_new(values, own, recognised), own[0])


def _merge_details(state: Merge, rows: list[Row], recognised: set[int]) -> None:
    groups = defaultdict(list)
    for row in rows:
        if not row.broken:
            groups[row.values["serial"].casefold()].append(row)

    def step(first: Row) -> None:
        serial = first.values["serial"]
        own, what = groups[serial.casefold()], say("meter {serial}", serial=serial)
        names = [name for name in dict.fromkeys(name for row in own for name in row.values) if is_of_meter(name)]
        values = _without_blanks_if_new(agreed(own, names, what, state.faults)[0], own, recognised)
        meter = state.meters.get(serial.casefold())
        if meter is None:
            state.meters[serial.casefold()] = state.add("meters", {"serial": serial} | values, first)
            return
        make, stored = values.get("make"), meter.values["make"]
        if make and stored and make.casefold() != stored.casefold() and not any(id(row) in recognised for row in own):
            raise Refused.because(two_makes(serial, make, stored), "make")
        state.update(meter, values, first)

    state.each([own[0] for own in groups.values()], step)


def _merge_stock(state: Merge, rows: list[Row]) -> None:
    """Set the DSO of spare meters that were never placed. For other meters the placements tell whose they are."""
    placed = {each["serial"] for each in state.register.values("placements")}

    def step(row: Row) -> None:
        meter = state.meters[row.values["serial"].casefold()]
        if "dso" in row.values and meter.values["serial"] not in placed:
            state.update(meter, {"dso": row.values["dso"] and dso_code(state, row)}, row)

    state.each(rows, step)
