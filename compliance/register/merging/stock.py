"""Merges the benches, and the whereabouts of meters."""

from collections import defaultdict
from typing import Any

from common.text import fold
from compliance.columns.stock import STOCK_STATE
from compliance.register.merging.state import Merge
from formats.tables.reader import Row


def merge_benches(state: Merge, rows: list[Row]) -> None:
    def key(values: dict[str, Any]) -> tuple[Any, ...]:
        return fold(values["bench"]), values.get("accredited_from")

    index = defaultdict(list, {key(record.values): [record] for record in state.register["benches"]})
    state.each(rows, lambda row: state.put("benches", index[key(row.values)], row.values, row, "accredited_from"))


def merge_whereabouts(state: Merge, rows: list[Row]) -> None:
    index = state.index("whereabouts", "serial", "from", "state")

    def step(row: Row) -> None:
        values = row.values | {"serial": state.serial(row.values["serial"], "serial")}
        state.put("whereabouts", index[values["serial"], values["from"], values["state"]], values, row, "from")

    # Of two entries on one day, the one that is stored last is in force.
    order = list(STOCK_STATE.labels)
    state.each(sorted((row for row in rows if not row.broken), key=lambda row: order.index(row.values["state"])), step)
