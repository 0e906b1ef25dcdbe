"""Expands a list of stations and their standing meters into rows of the ordinary tables."""

from datetime import date

from common.faults import Fault
from common.messages import say
from compliance.register.flat.grouping import by_station
from compliance.register.flat.history import History
from compliance.register.flat.lines import row_per_line
from compliance.register.flat.rows import REQUIRED, FlatRow, agreed, is_filled, is_unreadable
from compliance.register.slots import slot_of
from compliance.register.tables import FLAT_METER_COLUMNS
from formats.tables.layout import Layout
from formats.tables.reader import Row
from stations.columns import METER_EXTERNAL_ID, METERS, STATIONS
from stations.columns.custom_fields import custom_among

__all__ = ["FlatRow", "agreed", "expand"]

# For each column of `meters`, its name in a list.
_OF_METERS = {name: name for name in METERS.by_name} | {"external_id": METER_EXTERNAL_ID.name}
_ABOUT_A_METER = {column.name for column in FLAT_METER_COLUMNS}


def expand(
    lists: list[tuple[Layout, list[Row]]], today: date, as_of: date, tables: dict[str, list[Row]], faults: list[Fault]
) -> None:
    """Add the rows of all lists to `tables`. A station may stand in several of them."""
    history, rows = History(tables, today, as_of.year - 1, faults), []
    for layout, own in lists:
        if "station" in layout.headers:
            rows += row_per_line(layout, own)
        else:
            for row in own:
                history.add_controls_by_serial(row)
    for own in by_station(rows, faults).values():
        tables["stations"].append(_station(own, faults))
        history.add_volumes_and_checks(own)
        meters: list[FlatRow] = []
        for row in sorted(filter(_has_meter, own), key=lambda row: "installed_on" not in row.layout.headers):
            history.add_controls(row, _meter(row, meters, faults))
        tables["meters"] += meters


def _station(rows: list[Row], faults: list[Fault]) -> FlatRow:
    first = next((row for row in rows if "dso" in row.layout.headers), rows[0])
    rows, code = [first, *(row for row in rows if row is not first)], first.values["station"]
    present = dict.fromkeys(name for row in rows for name in row.values)
    names = [*(name for name in present if name in STATIONS.by_name), *custom_among(present, "station")]
    values, origins = agreed(rows, names, say("station {code}", code=code), faults)
    if notes := dict.fromkeys(note for row in rows for note in row.layout.notes.get(row.number, ())):
        values["notes"] = list(notes)
    station = FlatRow(values, first.number, first.layout, origins=origins)
    for name in (name for name in ("dso", "series") if not is_filled(values.get(name))):
        values.pop(name, None)
        if not (having := [row for row in rows if name in row.layout.headers]):
            station.is_partial = True
        elif not any(is_unreadable(row, name) for row in having):
            faults.append(Fault(REQUIRED, having[0].place(name)))
    return station


def _has_meter(row: Row) -> bool:
    custom = custom_among(row.values, "meter")
    return any(
        is_filled(value) and (slot_of(name).name in _ABOUT_A_METER or name in custom)
        for name, value in row.values.items()
    )


def _meter(row: Row, meters: list[FlatRow], faults: list[Fault]) -> FlatRow:
    """Add the row's placement to its station's `meters`, unless it only says more about one of them."""
    values = row.values
    cells = {name: values[in_list] for name, in_list in _OF_METERS.items() if in_list in values}
    cells |= {name: values[name] for name in custom_among(values, "meter")}
    broken = any(is_unreadable(row, name) for name in _OF_METERS.values())
    if "installed_on" not in row.layout.headers and (known := _described_elsewhere(row, meters)):
        what = say("meter {serial}", serial=known.values.get("serial", ""))
        more = Row(cells, row.number, row.layout)
        combined, origins = agreed([known, more], list(cells), what, faults)
        known.values, known.origins, known.broken = (
            known.values | combined,
            known.origins | origins,
            known.broken or broken,
        )
        return known
    if values.get("line") == "":
        broken = True
        faults.append(Fault(REQUIRED, row.place("line")))
    absent = {"line": str(len(meters) + 1), "serial": "", "installed_on": None}
    cells = {name: value for name, value in absent.items() if name not in row.layout.headers} | cells
    meters.append(FlatRow(cells, row.number, row.layout, broken, {"external_id": row.place(METER_EXTERNAL_ID.name)}))
    return meters[-1]


def _described_elsewhere(row: Row, meters: list[FlatRow]) -> FlatRow | None:
    name = "serial" if row.values.get("serial") else "line"
    wanted = row.values.get(name, "").casefold()
    others = (each for each in meters if each.layout.sheet is not row.layout.sheet)
    same = [each for each in others if wanted and each.values.get(name, "").casefold() == wanted]
    return next((each for each in same if not each.values.get("removed_on")), same[0] if same else None)
