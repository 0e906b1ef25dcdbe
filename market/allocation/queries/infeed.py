"""A GOS's infeed, from the TSO's own metering files: a DSO's files cannot move an allocation."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np

from common.gas_time import GAS
from common.messages import Message, say
from core.scope import current_viewer, unscoped
from formats.readings import MISSING, MOST_PLACES, Status, Unit
from market.allocation.models import GosMonth
from market.calculations.exact import ENERGY_PLACES, divide
from metering.queries.unlinked import intervals_of, waiting_days
from metering.spans import Span
from metering.station_values import topology_of_gos
from metering.summing import add

_NAMED = 5


@dataclass(frozen=True, slots=True)
class Infeed:
    """Hundredths of a kWh for each hour. An hour is None if any line lacks its value or waits for a link.

    `unvalidated` and `unlinked` list hours from 0. `points` names what waits, and is empty for a DSO.
    """

    span: Span
    values: list[int | None]
    unvalidated: list[int]
    unlinked: list[int] = field(default_factory=list)
    points: list[str] = field(default_factory=list)

    @property
    def missing(self) -> list[int]:
        return [hour for hour, value in enumerate(self.values) if value is None]

    @property
    def is_ready(self) -> bool:
        return not self.unvalidated and None not in self.values

    @property
    def shortcomings(self) -> list[Message]:
        """List the reasons why nothing can be calculated from this infeed."""
        found = self.links_needed
        if missing := sorted({*self.missing} - {*self.unlinked}):
            day = self._day(missing[0])
            found.append(say("Hours without infeed: {count}, from gas day {day} on.", count=len(missing), day=day))
        if raw := self.unvalidated:
            day = self._day(raw[0])
            found.append(say("Hours not validated: {count}, from gas day {day} on.", count=len(raw), day=day))
        return found

    @property
    def links_needed(self) -> list[Message]:
        if not self.unlinked:
            return []
        found = say(
            "Hours with gas on a line that the TSO has yet to link: {count}, from gas day {day} on.",
            count=len(self.unlinked),
            day=self._day(self.unlinked[0]),
        )
        names = "; ".join(self.points[:_NAMED]) + ("; …" if self.points[_NAMED:] else "")
        return (
            [found, say("Link these metering points, or set them aside: {points}.", points=names)] if names else [found]
        )

    def changed_from(self, used: list[int]) -> list[int]:
        """List the hours that differ from what a calculation used."""
        return [hour for hour, (now, then) in enumerate(zip(self.values, used, strict=True)) if now != then]

    def _day(self, hour: int) -> date:
        return GAS.day_of(self.span.start_of(hour))


def infeed_of(month: GosMonth) -> Infeed:
    """Return the month's infeed from the current metering data. Anyone who may see the month may see this total."""
    return infeed_in(month.gos_id, month.span)


def infeed_in(gos: int, span: Span) -> Infeed:
    with unscoped():
        # Read the unlinked points first, so that one that is linked between the two reads is not missed by both.
        waiting = waiting_days(gos, span)
        topology = topology_of_gos(gos, span)
        read = topology.read(span, tso_only=True, bare=True)
    flow = add((read.total(read.rows_of(station), Unit.KWH) for station in topology.member_days), span.size)
    unlinked = intervals_of(waiting, span)
    known = (flow.values != MISSING) & flow.whole & ~unlinked
    pairs = zip(flow.values.tolist(), known.tolist(), strict=True)
    values = [divide(value, 10 ** (MOST_PLACES - ENERGY_PLACES)) if is_known else None for value, is_known in pairs]
    raw = np.flatnonzero(known & (flow.status < Status.VALIDATED)).tolist()
    names = list(map(str, waiting)) if waiting and current_viewer().is_tso else []
    return Infeed(span, values, raw, np.flatnonzero(unlinked).tolist(), names)


def difference(month: GosMonth, hours: list[int]) -> Message:
    return say(
        "These figures rest on an infeed that has changed since. Hours that differ: {count}, from gas day {day} on.",
        count=len(hours),
        day=GAS.day_of(month.span.start_of(hours[0])),
    )
