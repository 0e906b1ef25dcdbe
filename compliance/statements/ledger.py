"""Which statement a cost belongs on, given what the locked ones have booked. Plain functions, for one DSO."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.messages import Message, say
from core.parties.columns import DSO, TSO

ZERO = Decimal("0.00")


class Entry(NamedTuple):
    """A cost as it is at one time. If any of this differs from what was booked, that takes a correction."""

    cost_id: int
    station_id: int
    date: date
    kind: str
    reference: str
    amount: Decimal
    paid_by: str
    borne_by: str


class Line(NamedTuple):
    """A line that books an entry or reverses it. `station` is the code, which can change without a correction."""

    entry: Entry
    station: str
    reason: Message
    reversal: bool = False

    @property
    def amount(self) -> Decimal:
        return -self.entry.amount if self.reversal else self.entry.amount

    @property
    def dso_owes_tso(self) -> Decimal:
        """What the DSO owes the TSO for this line. The party that bears a cost owes the party that paid it."""
        if self.entry.borne_by in ("", self.entry.paid_by):
            return ZERO
        return self.amount if self.entry.borne_by == DSO else -self.amount

    def corrects(self, year: int) -> int | None:
        """Return the year that this line corrects when it is on the statement of `year`, or None."""
        return None if self.entry.date.year == year else self.entry.date.year


@dataclass(frozen=True, slots=True)
class Totals:
    borne_by_tso: Decimal
    borne_by_dso: Decimal
    unallocated: Decimal
    dso_owes_tso: Decimal


def open_lines(costs: Iterable[Line], locked: Mapping[int, Sequence[Line]]) -> dict[int, list[Line]]:
    """Return the lines of the unlocked statements by year: every difference between the costs and what is booked."""
    current = {line.entry.cost_id: line for line in costs}
    booked = _booked(locked)
    differences = [line for line in current.values() if line.entry not in booked]
    for entry, (year, line) in booked.items():
        now = current.get(entry.cost_id)
        if now is None or now.entry != entry:
            differences.append(line._replace(reversal=True, reason=_why_reversed(year, entry, now)))
    by_year = defaultdict(list)
    for line in differences:
        by_year[first_open(line.entry.date.year, locked)].append(line)
    return {year: _in_order(lines, year) for year, lines in by_year.items()}


def first_open(year: int, locked: Container[int]) -> int:
    """Return the first year from `year` on that is not locked."""
    while year in locked:
        year += 1
    return year


def totals(lines: Iterable[Line]) -> Totals:
    borne, owed = dict.fromkeys((TSO, DSO, ""), ZERO), ZERO
    for line in lines:
        borne[line.entry.borne_by] += line.amount
        owed += line.dso_owes_tso
    return Totals(borne[TSO], borne[DSO], borne[""], owed)


def checksum(dso_id: int, year: int, lines: Iterable[Line]) -> str:
    """Return the digest that a party approves. Locked statements are verified by it, so never change its input."""
    content = [[*map(str, line.entry), line.station, line.reason.to_json(), line.reversal] for line in lines]
    return hashlib.sha256(json.dumps([dso_id, year, content], sort_keys=True).encode()).hexdigest()


def _booked(locked: Mapping[int, Sequence[Line]]) -> dict[Entry, tuple[int, Line]]:
    """Return the entries that are booked and not reversed, each with the year and the line that booked it.

    Years can be locked in any order, but an entry's lines each go to a later year than the one before.
    """
    last = {line.entry: (year, line) for year in sorted(locked) for line in locked[year]}
    return {entry: (year, line) for entry, (year, line) in last.items() if not line.reversal}


def _why_reversed(year: int, booked: Entry, now: Line | None) -> Message:
    if now is None:
        return say("Reverses a line of {year}: the cost was deleted, or is no longer this DSO’s.", year=year)
    if now.entry.date.year != booked.date.year:
        return say("Reverses a line of {year}: the cost is now dated {date}.", year=year, date=now.entry.date)
    if now.entry == booked._replace(borne_by=now.entry.borne_by):
        return say("Reverses a line of {year}: the station’s owner or operator on that day was corrected.", year=year)
    return say("Reverses a line of {year}: the cost was changed.", year=year)


def _in_order(lines: list[Line], year: int) -> list[Line]:
    """Sort the year's own costs by date, then the corrections, each reversal before the line that replaces it."""

    def place(line: Line) -> tuple[object, ...]:
        entry = line.entry
        return entry.date.year != year, entry.date, entry.cost_id, not line.reversal

    return sorted(lines, key=place)
