"""Merges stations, their changes over time and their volumes."""

from typing import Any

from common.faults import Refused
from common.messages import Message, say
from compliance.register.flat import FlatRow
from compliance.register.merging.parties import dso_code, side
from compliance.register.merging.state import Merge
from compliance.register.tables import MEASURED_NAMES
from formats.tables.reader import Row
from stations.columns import CHANGED, TIMED
from stations.validation import check_change, check_pressures

_SIDES = ("operator", "metering_owner", "regulation_owner", "odorisation_owner")


def merge_stations(state: Merge, rows: list[Row]) -> None:
    stored_with_zeros = {code.lstrip("0"): code for code in state.stations if code.startswith("0")}
    in_file = {row.values.get("station", "").casefold() for row in rows}
    gos_eans: dict[str, tuple[str, Row]] = {}
    gos_names = _gos_names(state)

    def step(row: Row) -> None:
        values = dict(row.values)
        key = values["station"].casefold()
        record = state.stations.get(key)
        if record is None and (stored := stored_with_zeros.get(key)) and stored not in in_file:
            raise Refused.because(zeros_lost(values["station"], stored), "station")
        if record:
            values["station"] = record.values["station"]
        elif not {"dso", "series"} <= values.keys():
            message = say(
                "Station {code} is not known. To add it, the file must give its DSO and its series set-up.",
                code=values["station"],
            )
            raise Refused.because(message, "station")
        if "dso" in values:
            values["dso"] = dso_code(state, row)
        resolve_sides(state, values, values.get("dso") or state.in_force(key, "dso", state.today).values["dso"])
        _add_notes(values, record.values["remarks"] if record else "")
        # A flat list describes today, so it corrects whichever record gives today's value.
        is_of_today = record and isinstance(row, FlatRow)
        of_gos = state.in_force(values["station"], "gos", state.today) if is_of_today else record
        _resolve_gos(values, of_gos.values["gos"] if of_gos else "", row, gos_names, gos_eans)
        if of_gos and of_gos is not record:
            if named := {name: value for name in ("gos", "gos_ean") if (value := values.pop(name, ""))}:
                state.update(of_gos, named | {"leaves_gos": None}, row)
        if is_of_today:
            for name in TIMED:
                source = state.in_force(values["station"], name, state.today)
                if source is not record and (value := values.pop(name, "")) != "":
                    state.update(source, {name: value}, row)
        record = state.stations[key] = state.put("stations", [record] if record else [], values, row, "station")
        check_pressures(record.values["pressure_max"], record.values["pressure_min"])

    for row in rows:
        # A fault in a cell that nothing else depends on should not hide the faults of the station's meters.
        is_partial = isinstance(row, FlatRow) and row.is_partial
        row.broken = not is_partial and not {"station", "dso", "series"} <= row.values.keys()
    state.each(rows, step)
    state.unreadable_stations = {row.values.get("station", "").casefold() for row in rows if row.broken}


def _add_notes(values: dict[str, Any], stored: str) -> None:
    """Add what stood after a list's values to the station's remarks, unless an earlier load has."""
    if notes := values.pop("notes", None):
        lines = values.get("remarks", stored).splitlines()
        values["remarks"] = "\n".join([*lines, *(note for note in notes if note not in lines)])


def zeros_lost(given: str, stored: str) -> Message:
    return say(
        "The register has {stored}, and this is {found}. Has a spreadsheet dropped the leading zeros? Format the "
        "column as text.",
        stored=stored,
        found=given,
    )


def resolve_sides(state: Merge, values: dict[str, Any], dso: str) -> None:
    for name in _SIDES:
        if name in values:
            values[name] = side(state, values[name], dso, name)


def _gos_names(state: Merge) -> dict[str, str]:
    names = (each["gos"] for kind in ("changes", "stations") for each in state.register.values(kind))
    return {name.casefold(): name for name in names if name}


def _resolve_gos(
    values: dict[str, Any], stored: str, row: Row, names: dict[str, str], eans: dict[str, tuple[str, Row]]
) -> None:
    """Resolve a row's GOS name and EAN in `values`. Stations share a GOS, so an empty `gos_ean` does not clear it."""
    ean = values.pop("gos_ean", "")
    name = values.get("gos", stored) or ean
    if name:
        values["gos"] = names.setdefault(name.casefold(), name)
    if ean:
        values["gos_ean"] = ean
        other, other_row = eans.setdefault(name.casefold(), (ean, row))
        if other != ean:
            raise Refused.because(say("Row {row} gives this GOS another EAN.", row=other_row.number), "gos_ean")


def merge_changes(state: Merge, rows: list[Row]) -> None:
    gos_names = _gos_names(state) if rows else {}
    gos_eans = {
        each.values["gos"].casefold(): (each.row.values["gos_ean"], each.row)
        for each in state.register["stations"]
        if each.row and each.row.values.get("gos_ean") and "gos_ean" in (each.changed or ())
    }

    def step(row: Row) -> None:
        values: dict[str, Any] = row.values | {"station": state.station(row)}
        if values.get("dso"):
            values["dso"] = dso_code(state, row)
        dso = values.get("dso") or state.in_force(values["station"], "dso", values["from"]).values["dso"]
        resolve_sides(state, values, dso)
        own = state.changes[values["station"],]
        alike = [record for record in own if record.values["from"] == values["from"]]
        _resolve_gos(values, alike[0].values["gos"] if alike else "", row, gos_names, gos_eans)
        if "leaves_gos" in values:
            values["leaves_gos"] = values["leaves_gos"] or None
        if alike and alike[0].row:
            # Two rows for one day may each change something else.
            values = {name: value for name, value in values.items() if value not in (None, "")}
            if all(alike[0].values[name] in (None, "", value) for name, value in values.items()):
                state.update(alike[0], values, row)
                check_change(*(alike[0].values[name] for name in CHANGED))
                return
        record = state.put("changes", alike, values, row, "from")
        if record not in own:
            own.append(record)
        check_change(*(record.values[name] for name in CHANGED))

    state.each(sorted((row for row in rows if not row.broken), key=lambda row: row.values["from"]), step)


def merge_volumes(state: Merge, kind: str, rows: list[Row]) -> None:
    """Merge annual volumes. `kind` is `volumes` for entered ones and `measured` for measured ones."""
    index = state.index(kind, "station", "year")

    def step(row: Row) -> None:
        values = row.values if kind == "volumes" else {MEASURED_NAMES.get(x, x): row.values[x] for x in row.values}
        values["station"] = state.station(row)
        state.put(kind, index[values["station"], values["year"]], values, row, "volume")

    state.each(rows, step)
