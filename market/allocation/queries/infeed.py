"""A GOS's infeed, from the TSO's own metering files: a DSO's files cannot move an allocation."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from common.gas_time import GAS
from common.messages import Message, say
from formats.readings import MISSING, MOST_PLACES, Status, Unit
from market.allocation.models import GosMonth
from market.calculations.exact import ENERGY_PLACES, divide
from metering.adding import add
from metering.flows import wiring_of
from metering.models import DayValues
from metering.spans import Span
from parties.scope import unscoped
from stations.models import Station


@dataclass(frozen=True, slots=True)
class Infeed:
    """Hundredths of a kWh for each hour; None where any line lacks its value. `unvalidated` lists hours from 0."""

    span: Span
    values: list[int | None]
    unvalidated: list[int]

    @property
    def missing(self) -> list[int]:
        return [hour for hour, value in enumerate(self.values) if value is None]

    @property
    def is_ready(self) -> bool:
        return not self.unvalidated and None not in self.values

    @property
    def shortcomings(self) -> list[Message]:
        """Why nothing can be calculated from it."""
        found = []
        if missing := self.missing:
            day = self._day(missing[0])
            found.append(say("Hours without infeed: {count}, from gas day {day} on.", count=len(missing), day=day))
        if raw := self.unvalidated:
            day = self._day(raw[0])
            found.append(say("Hours not validated: {count}, from gas day {day} on.", count=len(raw), day=day))
        return found

    def changed_from(self, used: list[int]) -> list[int]:
        """The hours that differ from what a calculation used."""
        return [hour for hour, (now, then) in enumerate(zip(self.values, used, strict=True)) if now != then]

    def _day(self, hour: int) -> date:
        return GAS.day_of(self.span.start_of(hour))


def infeed_of(month: GosMonth) -> Infeed:
    """As the metering data stand now. Whoever may see the month may see this total."""
    with unscoped():
        stations = list(Station.objects.filter(gos=month.gos_id).values_list("pk", flat=True))
        read = wiring_of(stations).read(month.span, tso_only=True, bare=True)
    flow = add((read.total(read.rows_of(station), Unit.KWH) for station in stations), month.span.size)
    known = (flow.values != MISSING) & flow.whole
    pairs = zip(flow.values.tolist(), known.tolist(), strict=True)
    values = [divide(value, 10 ** (MOST_PLACES - ENERGY_PLACES)) if is_known else None for value, is_known in pairs]
    return Infeed(month.span, values, np.flatnonzero(known & (flow.status < Status.VALIDATED)).tolist())


def deliveries_for(month: GosMonth) -> int:
    """How many of the TSO's files have values for it. Files are only added, so the same count is the same values."""
    days = DayValues._base_manager.filter(
        point__station__gos=month.gos_id,
        day__range=(month.span.first, month.span.last),
        delivery__published=True,
        delivery__by_tso=True,
    )
    return days.values("delivery").distinct().count()
