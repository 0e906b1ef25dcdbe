"""Expands a flat list, which has one row per standing meter, into rows of the ordinary tables."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from common.faults import Fault, Place
from common.messages import Message, say
from compliance.register.tables import FLAT_METER_COLUMNS, FLAT_STATION_COLUMNS
from compliance.rules import Outcome
from formats.tables.reader import Row
from stations.columns import METER_EXTERNAL_ID, METERS, STATIONS
from stations.columns.custom_fields import custom_among, is_custom
from stations.validation import two_makes

# For each column of `meters`, its name in a flat list.
_OF_METERS = {name: name for name in METERS.by_name} | {"external_id": METER_EXTERNAL_ID.name}


@dataclass(slots=True)
class FlatRow(Row):
    """A row made of a flat list's cells, which describe today. `origins` tells where each value stood."""

    origins: dict[str, Place] = field(default_factory=dict)

    def place(self, column: str = "") -> Place:
        return self.origins.get(column) or Row.place(self, column)


def agreed(
    rows: list[Row], names: list[str], what: Message, faults: list[Fault]
) -> tuple[dict[str, Any], dict[str, Place]]:
    """Combine what several rows say about one thing, and return the values and their places.

    A cell may be filled on any of the rows. Two different values are a fault.
    """
    values: dict[str, Any] = {}
    source: dict[str, Row] = {}
    for row in rows:
        for name in names:
            if name not in row.values:
                continue
            value = row.values[name]
            if value is None or value == "":
                values.setdefault(name, value)
            elif name not in source:
                values[name], source[name] = value, row
            elif value != values[name] and str(value).casefold() != str(values[name]).casefold():
                faults.append(Fault(_disagreement(name, what, value, values[name], source[name]), row.place(name)))
    return values, {name: row.place(name) for name, row in source.items() if row is not rows[0]}


def _disagreement(name: str, what: Message, value: Any, other: Any, other_row: Row) -> Message:
    value, other = (say("Yes") if each is True else say("No") if each is False else each for each in (value, other))
    if name == "make":
        return two_makes(other_row.values["serial"], value, other)
    return say(
        "Two rows disagree about {what}: “{value}” here, “{other}” in row {row}.",
        what=what,
        value=value,
        other=other,
        row=other_row.number,
    )


def expand(rows: list[Row], volume_year: int, tables: dict[str, list[Row]], faults: list[Fault]) -> None:
    """Add the rows of all flat lists to `tables`."""
    for own in _by_station(rows, faults).values():
        _add_station(own, volume_year, tables, faults)
        for row in own:
            _add_meter(row, tables, faults)


def _add_station(rows: list[Row], volume_year: int, tables: dict[str, list[Row]], faults: list[Fault]) -> None:
    first, code = rows[0], rows[0].values["station"]
    custom = custom_among(dict.fromkeys(name for row in rows for name in row.values), "station")
    names = [*(column.name for column in FLAT_STATION_COLUMNS), *custom]
    values, origins = agreed(rows, names, say("station {code}", code=code), faults)

    def add(table: str, cells: dict[str, Any], **renamed: str) -> FlatRow:
        places = {new: origins.get(old) or first.place(old) for new, old in renamed.items()}
        tables[table].append(row := FlatRow(cells, first.number, first.layout, origins=origins | places))
        return row

    station = add("stations", {name: values[name] for name in (*STATIONS.by_name, *custom) if name in values})
    for name in ("dso", "series"):
        if values.get(name) in (None, ""):
            station.broken = True
            station.values.pop(name, None)
            if all(name in row.values for row in rows):
                faults.append(Fault(say("A value is required here."), first.place(name)))
    if values.get("annual_volume") is not None:
        cells = {"station": code, "year": volume_year, "volume": values["annual_volume"]}
        add("volumes", cells, volume="annual_volume", year="annual_volume")
    if values.get("last_series_check"):
        cells = {"station": code, "date": values["last_series_check"], "verdict": Outcome.PASS}
        add("series_checks", cells, date="last_series_check")


def _by_station(rows: list[Row], faults: list[Fault]) -> dict[str, list[Row]]:
    groups: defaultdict[str, list[Row]] = defaultdict(list)
    above: Row | None = None
    for row in rows:
        if above and above.layout is not row.layout:
            above = None
        if above and _follows_a_struck_station(row, above):
            above = None
        if _is_sum(row):
            faults.append(Fault(say("This total row is skipped."), row.place(), "note"))
            continue
        if row.values.get("station") == "":
            if above is None:
                faults.append(Fault(say("There is no station here, and none above."), row.place("station")))
                continue
            row.values["station"] = above.values.get("station")
        above = row
        if row.values.get("station"):
            groups[row.values["station"].casefold()].append(row)
    return groups


def _follows_a_struck_station(row: Row, above: Row) -> bool:
    """Return whether a struck-through station lies between the two rows.

    The meters of such a station must not pass to the station before it.
    """
    if not (struck := row.layout.sheet.struck):
        return False
    position = next(position for position, column in row.layout.columns.items() if column.name == "station")
    return any((index, position) in struck for index in range(above.number, row.number - 1))


def _is_sum(row: Row) -> bool:
    """Return whether the row is a total without a label, which must not become the volume of the station above."""
    filled = {name for name, value in row.values.items() if value is not None and value != ""}
    amounts = {name for name in filled if is_custom(name) and isinstance(row.values[name], Decimal)}
    return not row.broken and bool(filled) and filled <= {"annual_volume", "capacity", *amounts}


def _add_meter(row: Row, tables: dict[str, list[Row]], faults: list[Fault]) -> None:
    values = row.values
    custom = custom_among(values, "meter")
    names = [*(column.name for column in FLAT_METER_COLUMNS), *custom]
    if all(values.get(name) in (None, "") for name in names):
        return
    broken = any(name in row.layout.headers and name not in values for name in _OF_METERS.values())
    if values.get("line") == "":
        broken = True
        faults.append(Fault(say("A value is required here."), row.place("line")))
    cells = {name: values[in_list] for name, in_list in _OF_METERS.items() if in_list in values}
    cells |= {name: values[name] for name in custom}
    meter = FlatRow(cells, row.number, row.layout, broken, {"external_id": row.place(METER_EXTERNAL_ID.name)})
    tables["meters"].append(meter)

    day, kind = values.get("last_control"), values.get("last_control_kind")
    if day and kind:
        origins = {"date": row.place("last_control"), "kind": row.place("last_control_kind")}
        # The meter's serial number is known only once its row is merged: it may be empty, or corrected.
        cells = {"meter_row": meter, "date": day, "kind": kind}
        tables["controls"].append(FlatRow(cells, row.number, row.layout, broken, origins))
    elif day and not row.broken:
        message = say("The kind of this control is needed: a revision and a recalibration give different terms.")
        faults.append(Fault(message, row.place("last_control_kind")))
    elif kind and not row.broken:
        faults.append(Fault(say("A kind of control without a date is ignored."), row.place("last_control"), "warning"))
