"""Checks a DSO's hourly values against the master data and the clock."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cache

import numpy as np
from numpy.typing import NDArray

from common.faults import BadValue
from common.gas_time import GAS, HOUR, month_of
from common.messages import say
from core.parties.models import Party
from core.scope import unscoped
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.readings import MISSING, Block, Status, Unit
from formats.tables.months import iso_month
from market.masterdata.checks import closed_goses
from market.masterdata.columns import OFFTAKE, PRODUCTION
from market.masterdata.models import Connection, Switch
from market.masterdata.queries import PointPeriod, points_in
from market.masterdata.services.points import UNKNOWN_POINT, closed
from metering.loading.period import only_rows


@dataclass(frozen=True, slots=True)
class AcceptedValues:
    """Marks the accepted rows of a block, and the values whose hour had not ended yet."""

    rows: NDArray[np.bool_]
    early: NDArray[np.bool_]

    def is_same(self, other: "AcceptedValues") -> bool:
        return np.array_equal(self.rows, other.rows)

    def block(self, block: Block) -> Block:
        if self.early.any():
            block = replace(
                block,
                values={Unit.KWH: np.where(self.early, MISSING, block.values[Unit.KWH])},
                status=np.where(self.early, np.uint8(Status.NO_DATA), block.status),
                quality=np.where(self.early, b"", block.quality),
            )
        return block if self.rows.all() else only_rows(block, self.rows)


def check_values(dso: Party, block: Block, received_at: datetime, is_hourly: bool, faults: Faults) -> AcceptedValues:
    present = block.values[Unit.KWH] != MISSING
    days, day_numbers = np.unique(block.days, return_inverse=True)
    dates = [date.fromordinal(day) for day in days.tolist()]
    # For each row, how many hours had ended since its gas day began.
    ended = np.array([(received_at - GAS.start(day)) // HOUR for day in dates])[day_numbers]
    hours = np.arange(1, GAS.slots + 1)
    early = present & (hours > ended[:, None])

    owners, rows = _Owners(dso), np.ones(len(block), bool)
    each_row = zip(block.points, block.registers, day_numbers.tolist(), block.lines.tolist(), strict=True)
    for row, (point, register, day, line) in enumerate(each_row):
        if cause := owners.objection(point.ean, PRODUCTION if register else OFFTAKE, dates[day]):
            faults.add(cause, "line", line)
            rows[row] = False
    for row in np.flatnonzero(rows & early.any(axis=1)).tolist():
        hour, day = int(early[row].argmax()) + 1, dates[day_numbers[row]]
        cause = BadValue(say("Hour {hour} of gas day {date} has not ended yet.", hour=hour, date=day), Code.TOO_SOON)
        rows[row] = (present[row] & ~early[row]).any()
        faults.add(cause, "value" if rows[row] else "line", int(block.lines[row]))
    if is_hourly and (late := rows & (present & (hours < ended[:, None])).any(axis=1)).any():
        cause = BadValue(
            say("Hourly values are due within the next hour. These are taken all the same."), Code.TOO_LATE
        )
        faults.warn(cause, int(block.lines[late].min()))
    return AcceptedValues(rows, early)


class _Owners:
    def __init__(self, dso: Party) -> None:
        self._dso_id = dso.pk
        connections = Connection.objects.filter(access_point__dso=dso).select_related("access_point")
        self._connections = {each.access_point.ean: each for each in connections}
        self._month, self._history = cache(_month), cache(_history)

    def objection(self, ean: str, direction: str, day: date) -> BadValue | None:
        periods, closed_on = self._month(month_of(day))
        held = next((each for each in periods.get(ean, ()) if each.holds_on(day)), None)
        if held is None:
            return self._unheld(ean, direction, day)
        if held.dso_id != self._dso_id:
            return _of_another(ean, day)
        if held.direction != direction:
            message = (
                say("{ean} is a local production, whose direction is A-.", ean=ean)
                if held.is_production
                else say("{ean} is an offtake point, whose direction is A+.", ean=ean)
            )
            return BadValue(message, Code.DIRECTION_FOR_POINT)
        if held.gos_id in closed_on:
            message = say("The allocation of {month} is closed on the GOS of {ean}.", month=iso_month(day), ean=ean)
            return BadValue(message, Code.FINAL_GRF_SENT)
        return None

    def _unheld(self, ean: str, direction: str, day: date) -> BadValue:
        if (connection := self._connections.get(ean)) is None:
            return BadValue(say("No switch of the DSO has named {ean}.", ean=ean), UNKNOWN_POINT[direction])
        if connection.closed_from and connection.closed_from <= day:
            return closed(ean, connection)
        # Between two DSOs' periods a point is still the old one's (3.3.2, figure 6).
        if next((dso for first, dso in self._history(ean) if first <= day), self._dso_id) != self._dso_id:
            return _of_another(ean, day)
        return BadValue(say("No switch has {ean} active on {date}.", ean=ean, date=day), Code.CLIENT_INACTIVE)


def _month(month: date) -> tuple[dict[str, list[PointPeriod]], set[int]]:
    by_ean = defaultdict(list)
    with unscoped():
        for each in points_in(month):
            by_ean[each.ean].append(each)
        return by_ean, closed_goses(month)


def _history(ean: str) -> list[tuple[date, int]]:
    rows = Switch._base_manager.filter(connection__access_point__ean=ean)
    return list(rows.order_by("-first_day").values_list("first_day", "dso"))


def _of_another(ean: str, day: date) -> BadValue:
    return BadValue(say("{ean} belongs to another DSO on {date}.", ean=ean, date=day), Code.OWNED_BY_OTHER)
