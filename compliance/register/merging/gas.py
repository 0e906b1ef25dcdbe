"""Merges gas qualities, and gives each new or changed series check its gas and the meters' deviation."""

from common.types import Values
from compliance import diagnosis, gas
from compliance.columns import MEASUREMENT
from compliance.register.merging.state import Merge
from formats.tables.reader import Row

MEASURED = {column.name for column in MEASUREMENT}


def merge_gas_qualities(state: Merge, rows: list[Row]) -> None:
    index = state.index("gas_qualities", "station", "from")

    def step(row: Row) -> None:
        values = row.values | {"station": state.station(row)}
        gas.check(gas.Gas(values["method"], values["gas"]))
        state.put("gas_qualities", index[values["station"], values["from"]], values, row, "from")

    state.each(rows, step)


def derived_from(state: Merge, check: Values) -> Values:
    """Return what follows from a check's conditions. Call it once the gas qualities are merged."""
    used = diagnosis.gas_columns(state.gas_on(check["station"], check["date"])) if diagnosis.lacks_gas(check) else {}
    return used | diagnosis.meter_deviation(check | used)


def diagnose_checks(state: Merge) -> None:
    """Do this last, because a row may give only some of the columns that its record has."""
    changed = {id(each.row): each for each in state.register["series_checks"] if each.changed and each.row}

    def step(row: Row) -> None:
        record = changed[id(row)]
        if record.values["pressure_a"] is not None or not MEASURED.isdisjoint(record.changed or ()):
            found = derived_from(state, record.values)
            record.values["meter_deviation"] = found.pop("meter_deviation")
            state.update(record, found, row)

    state.each([each.row for each in changed.values() if each.row], step)
