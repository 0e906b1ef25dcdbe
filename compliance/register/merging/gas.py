"""Merges gas qualities, and gives each new or changed series check its gas and the meters' deviation."""

from collections.abc import Callable

from common.types import Values
from compliance import diagnosis, gas
from compliance.columns import MEASUREMENT
from compliance.register.merging.state import Merge
from formats.tables.reader import Row

_MEASURED = {column.name for column in MEASUREMENT}


def merge_gas_qualities(state: Merge, rows: list[Row]) -> None:
    index = state.index("gas_qualities", "station", "from")

    def step(row: Row) -> None:
        values = row.values | {"station": state.station(row)}
        gas.check(gas.Gas(values["method"], values["gas"]))
        state.put("gas_qualities", index[values["station"], values["from"]], values, row, "from")

    state.each(rows, step)


def diagnoser(state: Merge) -> Callable[[Values], Values]:
    """Return a function that gives what follows from a check's conditions. Call it once the qualities are merged."""
    qualities = state.index("gas_qualities", "station")

    def station_gas(check: Values) -> gas.Gas:
        known = (each.values for each in qualities[check["station"],] if each.values["from"] <= check["date"])
        if latest := max(known, key=lambda each: each["from"], default=None):
            return gas.Gas(latest["method"], latest["gas"])
        return gas.typical(state.stations[check["station"].casefold()].values["gas_type"])

    def derived(check: Values) -> Values:
        used = diagnosis.gas_columns(station_gas(check)) if diagnosis.lacks_gas(check) else {}
        return used | diagnosis.meter_deviation(check | used)

    return derived


def diagnose_checks(state: Merge) -> None:
    """Do this last, because a row may give only some of the columns that its record has."""
    derived = diagnoser(state)
    changed = {id(each.row): each for each in state.register["series_checks"] if each.changed and each.row}

    def step(row: Row) -> None:
        record = changed[id(row)]
        if record.values["pressure_a"] is not None or not _MEASURED.isdisjoint(record.changed or ()):
            found = derived(record.values)
            record.values["meter_deviation"] = found.pop("meter_deviation")
            state.update(record, found, row)

    state.each([each.row for each in changed.values() if each.row], step)
