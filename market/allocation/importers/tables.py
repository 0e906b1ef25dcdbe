"""Reads MIG 6's allocation and notification as tables or JSON. The clearing house's XML schemas are not available."""

from collections.abc import Iterator
from functools import partial

from common.faults import BadValue
from common.gas_time import GAS
from common.messages import say
from formats.mia.codes import Code
from formats.tables.reader import Row
from market.allocation.columns import ALLOCATION_TABLE, AMR, HOURS, NOTIFICATION_TABLE
from market.allocation.figures import CONSUMPTION, PRODUCTION, Key
from market.allocation.importers.allocations import Line, SeriesReader, by_month
from market.allocation.importers.base import Objection, Part, ProcessMessage
from market.allocation.models import Seat
from market.allocation.steps import mig6
from market.allocation.steps.machine import Event, State
from market.calculations.exact import ENERGY_PLACES
from market.masterdata.table_messages import TableMessage
from market.processes import Edition


class _Table(ProcessMessage, TableMessage):
    edition = Edition.MIG6
    gos_column = "gos"
    version_columns = {Code.ALLOCATION_VERSION: "version"}


class AllocationTable(_Table):
    type = "mig6/ALLOCATION"
    table = ALLOCATION_TABLE
    marks = frozenset({"version", "shipper", "hour_1"})

    def is_repeat(self) -> bool:
        return self.was_accepted_before()

    def parts(self) -> Iterator[Part]:
        rows = {row.number: row for row in self.lines}
        for (gos, month), own in by_month(map(_line, self.lines)).items():
            first, read = own[0], SeriesReader(own, ("gos", "shipper", "version"), [*_malformed(own, rows)])
            check = partial(_check_allocation, first.number)
            yield Part(gos, month, first.row, Event.ALLOCATION, check, first.number, None, read)


class NotificationTable(_Table):
    type = "mig6/NOTIFICATION"
    table = NOTIFICATION_TABLE
    marks = frozenset({"gos", "version", "agreed"})

    def parts(self) -> Iterator[Part]:
        for row in self.lines:
            gos, month, version, agreed = (row.values[name] for name in ("gos", "month", "version", "agreed"))
            event = Event.AGREE if agreed else Event.DISAGREE
            yield Part(gos, month, row.number, event, partial(_check_notification, version), version)


def _line(row: Row) -> Line:
    values = row.values
    key = Key(values["shipper"], values["segment"], values.get("direction") or CONSUMPTION)
    hours = [values.get(column.name) for column in HOURS[: GAS.length(values["gas_day"])]]
    energy = [int(value.scaleb(ENERGY_PLACES)) for value in hours if value is not None]
    return Line(row.number, values["gos"], values["gas_day"], key, energy, values["version"])


def _malformed(lines: list[Line], rows: dict[int, Row]) -> Iterator[Objection]:
    """Yield the faults of form that MIA 2.1's reader would find in a flat file."""
    seen: dict[object, int] = {}
    for line in lines:
        hours = GAS.length(line.day)
        for number, column in enumerate(HOURS, 1):
            value = rows[line.row].values.get(column.name)
            if value is None if number <= hours else value:
                message = say("Gas day {day} has {hours} hours.", day=line.day, hours=hours)
                yield Objection(BadValue(message, Code.FIELD_COUNT), line.row, column.name)
                break
        if line.key.direction == PRODUCTION and line.key.segment != AMR:
            yield Objection(
                BadValue(say("Local production is always AMR."), Code.DIRECTION_FOR_PROFILE), line.row, "direction"
            )
        if (first := seen.setdefault((line.key, line.day), line.row)) != line.row:
            message = say("Row {row} has this series and gas day too.", row=first)
            yield Objection(BadValue(message, Code.ALLOCATED_TWICE), line.row, "gas_day")


def _check_allocation(version: str, state: State, seat: Seat) -> None:
    mig6.check_allocation(state, version, seat.number)


def _check_notification(version: str, state: State, seat: Seat) -> None:
    mig6.check_notification(state, version, seat.number)
