"""A GOS's infeed, from the TSO's own files and the approved corrections: a DSO's files cannot move it."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np

from common.gas_time import GAS
from common.messages import Message, say
from core.reuse import once_per_request
from core.scope import current_viewer, unscoped
from formats.readings import MISSING, MOST_PLACES, Status, Unit
from market.allocation.models import Calculation, GosMonth
from market.calculations.exact import ENERGY_PLACES, as_decimal, divide
from metering.corrected import read_corrected
from metering.queries.unlinked import intervals_of, waiting_days
from metering.spans import Span
from metering.station_values import topology_of_gos
from metering.summing import add

_NAMED = 5
_STEP = 10 ** (MOST_PLACES - ENERGY_PLACES)


@dataclass(frozen=True, slots=True)
class Infeed:
    """Hundredths of a kWh for each hour. An hour is None if any line lacks its value or waits for a link.

    `unvalidated` and `unlinked` list hours from 0. `points` names what waits, and is empty for a DSO. `added` is
    the part of each hour that is due to corrections, and is empty if they change nothing.
    """

    span: Span
    values: list[int | None]
    unvalidated: list[int]
    unlinked: list[int] = field(default_factory=list)
    points: list[str] = field(default_factory=list)
    added: list[int] = field(default_factory=list)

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

    def is_corrected_since(self, made: Calculation) -> bool:
        """Tell whether an hour differs from a calculation's because a correction came, changed or was withdrawn."""
        now, then = (each or [0] * self.span.size for each in (self.added, made.added))
        return any(now[hour] != then[hour] and self.values[hour] is not None for hour in self.changed_from(made.infeed))

    def _day(self, hour: int) -> date:
        return GAS.day_of(self.span.start_of(hour))


def infeed_of(month: GosMonth) -> Infeed:
    """Return the month's infeed from the current metering data. Anyone who may see the month may see this total."""
    return infeed_in(month.gos_id, month.span)


@once_per_request
def infeed_in(gos: int, span: Span) -> Infeed:
    with unscoped():
        # Read the unlinked points first, so that one that is linked between the two reads is not missed by both.
        waiting = waiting_days(gos, span)
        topology = topology_of_gos(gos, span)
        read = read_corrected(topology, span, tso_only=True, bare=True)
    stations = [read.rows_of(station) for station in topology.member_days]
    flow = add((read.total(rows, Unit.KWH) for rows in stations), span.size)
    unlinked = intervals_of(waiting, span)
    known = (flow.values != MISSING) & flow.whole & ~unlinked
    pairs = zip(flow.values.tolist(), known.tolist(), strict=True)
    values = [divide(value, _STEP) if is_known else None for value, is_known in pairs]
    raw = np.flatnonzero(known & (flow.status < Status.VALIDATED)).tolist()
    names = list(map(str, waiting)) if waiting and current_viewer().is_tso else []
    amounts = sum((read.added(rows, Unit.KWH) for rows in stations), np.zeros(span.size, np.int64)) * known
    added = []
    if amounts.any():
        pairs = zip(flow.values.tolist(), amounts.tolist(), strict=True)
        added = [divide(value, _STEP) - divide(value - amount, _STEP) for value, amount in pairs]
    return Infeed(span, values, raw, np.flatnonzero(unlinked).tolist(), names, added)


def corrected_by(added: list[int]) -> list[Message]:
    """Say how much of an infeed is due to corrections, if any is."""
    if not any(added):
        return []
    return [
        say("This infeed is corrected: approved corrections change it by {energy} kWh.", energy=as_decimal(sum(added)))
    ]


def difference(now: Infeed, made: Calculation) -> Message | None:
    """Say how the infeed differs from the one that a calculation used, if it does."""
    if not (hours := now.changed_from(made.infeed)):
        return None
    found = say(
        "These figures rest on an infeed that has changed since. Hours that differ: {count}, from gas day {day} on.",
        count=len(hours),
        day=GAS.day_of(now.span.start_of(hours[0])),
    )
    if not now.is_corrected_since(made):
        return found
    return say("{difference} A correction of a meter line has been approved, changed or withdrawn.", difference=found)
