"""Turns a list's last control, last series check and volume, and its columns per year, into rows of their tables."""

from collections import defaultdict
from datetime import date
from typing import Any

from common.faults import Fault, Level
from common.messages import Message, say
from common.rough_dates import RoughDate
from compliance.columns import kind_in_remark
from compliance.columns.remarks import casts_doubt, not_done
from compliance.register.flat.rows import REQUIRED, FlatRow, agreed, is_filled, is_unreadable
from compliance.register.slots import Slot, slot_of
from compliance.register.tables import KIND_IN, OF_A_CHECK, OF_A_CONTROL, OF_LAST_CONTROL, outcome_of, remark_of
from compliance.rules import Outcome
from formats.tables.reader import Row

_OF_A_STATION = {"annual_volume", *OF_A_CHECK, remark_of("last_series_check")}


class History:
    """A volume that names no year is that of `last_year`."""

    def __init__(self, tables: dict[str, list[Row]], today: date, last_year: int, faults: list[Fault]) -> None:
        self._tables, self._today, self._last_year, self._faults = tables, today, last_year, faults

    def add_volumes_and_checks(self, rows: list[Row]) -> None:
        """Add what one station's rows say, from whichever of them has it."""
        code = rows[0].values["station"]
        names = [
            name for name in dict.fromkeys(x for row in rows for x in row.values) if slot_of(name).name in _OF_A_STATION
        ]
        values = agreed(rows, names, say("station {code}", code=code), self._faults)[0]
        by_year = defaultdict[int | None, dict[str, Any]](dict)
        for name in (name for name in names if is_filled(values[name])):
            by_year[slot_of(name).year][slot_of(name).name] = values[name]
        for year, given in by_year.items():
            keys = {name: Slot(name, "", year).key for name in _OF_A_STATION}
            source = {name: next(row for row in rows if is_filled(row.values.get(keys[name]))) for name in given}
            if self._is_ahead(year, source[name := next(iter(given))], keys[name]):
                continue
            if "annual_volume" in given:
                cells = {"station": code, "year": year or self._last_year, "volume": given["annual_volume"]}
                self._add("volumes", cells, source["annual_volume"], keys["annual_volume"])
            if first := next((name for name in OF_A_CHECK if name in given), None):
                self._add_check(code, given, year, source[first], keys, first)

    def add_controls(self, row: Row, meter: FlatRow) -> None:
        # The meter's serial number is known only once its row is merged: it may be empty, or corrected.
        self._add_controls(row, {"meter_row": meter}, meter.broken)

    def add_controls_by_serial(self, row: Row) -> None:
        if row.values.get("serial") == "":
            self._report("error", REQUIRED, row, "serial")
        self._add_controls(row, {"serial": row.values.get("serial", "")}, not row.values.get("serial"))

    def _add_check(
        self, code: str, given: dict[str, Any], year: int | None, row: Row, keys: dict[str, str], first: str
    ) -> None:
        if any(is_unreadable(row, keys[name]) for name in OF_A_CHECK):
            return
        day, deviation = given.get("last_series_check") or _whole(year), given.get("last_series_deviation")
        verdict = given.get("last_series_verdict", "" if deviation is not None else Outcome.PASS)
        remark = given.get(remark_of("last_series_check"), "")
        if casts_doubt(remark) and given.keys().isdisjoint(OF_A_CHECK[1:]):
            self._report("error", not_done(remark), row, keys["last_series_check"])
        elif day is None:
            column = keys["last_series_check"] if keys["last_series_check"] in row.layout.headers else keys[first]
            self._report("error", say("This series check needs its date. A year will do."), row, column)
        elif verdict == Outcome.FAIL and deviation is None:
            message = say("A failed series check needs its deviation, since it puts the meters in doubt.")
            self._report("error", message, row, keys["last_series_verdict"])
        else:
            cells = {"station": code, "date": day, "verdict": verdict}
            cells |= {} if deviation is None else {"deviation": deviation}
            cells |= {"remark": remark} if remark else {}
            own = {name.rpartition("_")[2]: keys[name] for name in OF_A_CHECK[1:] if name in given}
            self._add("series_checks", cells, row, keys[first], **own)

    def _add_controls(self, row: Row, about: dict[str, Any], broken: bool) -> None:
        values = row.values
        filled = (slot for name in values if (slot := slot_of(name)).name in OF_A_CONTROL and is_filled(values[name]))
        dated = (slot._replace(name="last_control") if slot.name in OF_LAST_CONTROL else slot for slot in filled)
        for slot in dict.fromkeys(dated):
            of_kind, of_outcome = (slot._replace(name=x).key for x in ("last_control_kind", outcome_of(slot.name)))
            outcome = values.get(of_outcome)
            remark = values.get(slot._replace(name=remark_of(slot.name)).key, "")
            day = values.get(slot.key) or _whole(slot.year)
            kind = KIND_IN.get(slot.name) or values.get(of_kind) or kind_in_remark(remark)
            column = slot.key if values.get(slot.key) else of_kind
            if (
                is_unreadable(row, slot.key)
                or is_unreadable(row, of_outcome)
                or (not kind and is_unreadable(row, of_kind))
            ):
                continue
            if casts_doubt(remark) and not outcome:
                self._report("error", not_done(remark), row, slot.key)
            elif not day and outcome == Outcome.FAIL:
                self._report("error", REQUIRED, row, slot.key)
            elif not day:
                self._report("warning", say("A kind of control without a date is ignored."), row, slot.key)
            elif not kind:
                message = say(
                    "The kind of this control is needed: a revision and a recalibration give different terms."
                )
                self._report("error", message, row, of_kind)
            elif not self._is_ahead(slot.year, row, column):
                cells = about | {"date": day, "kind": kind} | ({"remark": remark} if remark else {})
                cells |= {"outcome": outcome} if outcome else {}
                added = self._add("controls", cells, row, column, kind=of_kind if values.get(of_kind) else column)
                added.broken = broken

    def _is_ahead(self, year: int | None, row: Row, column: str) -> bool:
        """Report a cell under a year that has not begun, which is a plan."""
        if is_ahead := year is not None and year > self._today.year:
            message = say("{date} is in the future. Only work that has been done can be recorded.", date=year or 0)
            self._report("error", message, row, column)
        return is_ahead

    def _add(self, table: str, cells: dict[str, Any], row: Row, column: str, **own: str) -> FlatRow:
        """Add a row whose values stand in `column`, except those that have a column of their `own`."""
        origins = dict.fromkeys(cells.keys() - {"station", "serial"}, row.place(column))
        origins |= {name: row.place(key) for name, key in own.items()}
        self._tables[table].append(added := FlatRow(cells, row.number, row.layout, origins=origins))
        return added

    def _report(self, level: Level, message: Message, row: Row, column: str) -> None:
        self._faults.append(Fault(message, row.place(column), level))


def _whole(year: int | None) -> date | None:
    return RoughDate.whole_year(year) if year else None
