"""Merges the benches, and the whereabouts of meters."""

from collections import defaultdict
from datetime import date
from typing import Any

from common.faults import Refused
from common.messages import say
from common.text import fold
from common.types import Values
from compliance.columns.stock import STOCK_STATE
from compliance.register.facts import placement_from
from compliance.register.merging.state import Merge
from compliance.register.records import Record
from formats.tables.reader import Row


def bench_key(values: dict[str, Any]) -> tuple[Any, ...]:
    return fold(values["bench"]), values.get("accredited_from")


def merge_benches(state: Merge, rows: list[Row]) -> None:
    index = defaultdict(list, {bench_key(record.values): [record] for record in state.register["benches"]})
    state.each(rows, lambda row: state.put("benches", index[bench_key(row.values)], row.values, row, "accredited_from"))


def merge_whereabouts(state: Merge, rows: list[Row]) -> None:
    index = state.index("whereabouts", "serial", "from", "state")
    placements = state.index("placements", "serial")

    def step(row: Row) -> None:
        values: Values = row.values | {"serial": state.serial(row.values["serial"], "serial")}
        day, alike = values["from"], index[values["serial"], values["from"], values["state"]]
        is_planned = any(
            state.today < (x.values["removed_on"] or date.min) <= day for x in placements[values["serial"],]
        )
        if day > state.today and not (alike or is_planned or id(row) in state.untouched):
            message = say("{date} is in the future. Only work that has been done can be recorded.", date=day)
            raise Refused.because(message, "from")
        record = state.put("whereabouts", alike, values, row, "from")
        if record.id is None and not state.register.dso:
            state.update(record, {"dso": _keeper_on(state, values["serial"], placements[values["serial"],], day)}, row)

    def turn(row: Row) -> int:
        return 0 if id(row) in state.untouched else list(STOCK_STATE.labels).index(row.values["state"])

    # Of two entries on one day, the one that is stored last is in force. Only an export has them in that order.
    state.each(sorted((row for row in rows if not row.broken), key=turn), step)


def _keeper_on(state: Merge, serial: str, placements: list[Record], day: date) -> str:
    """Return the DSO of the station where a meter had last stood, or else first came to stand, or whose stock it is."""
    stays = sorted((placement_from(each.values) for each in placements), key=lambda each: (each.start, each.end))
    if not stays:
        return str(state.meters[serial.casefold()].values["dso"])
    stay = next((each for each in reversed(stays) if each.start <= day), stays[0])
    return str(state.in_force(stay.station, "dso", state.today).values["dso"])
