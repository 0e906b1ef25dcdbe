"""One DSO's statement of one year: its lines, who has approved them, and what stands in the way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from common.messages import Message, say
from compliance.rules.costs import DECIDED_BY
from compliance.statements import ledger
from compliance.statements.ledger import Line
from core.parties.columns import DSO, TSO


class Status(StrEnum):
    INCOMPLETE = "incomplete"
    OPEN = "open"
    AWAITING_TSO = "awaiting_tso"
    AWAITING_DSO = "awaiting_dso"
    LOCKED = "locked"


class Dso(NamedTuple):
    id: int
    code: str
    name: str


class Signature(NamedTuple):
    """A party's latest approval, which holds for the lines that have this checksum."""

    by: str
    at: datetime
    checksum: str


class MissingFact(NamedTuple):
    station_id: int
    name: str
    request: Message


@dataclass(frozen=True)
class Statement:
    """One DSO's costs of one year. `signatures` are by side."""

    dso: Dso
    year: int
    lines: Sequence[Line]
    locked: bool
    signatures: Mapping[str, Signature]

    @cached_property
    def totals(self) -> ledger.Totals:
        return ledger.totals(self.lines)

    @cached_property
    def checksum(self) -> str:
        return ledger.checksum(self.dso.id, self.year, self.lines)

    @property
    def status(self) -> Status:
        if self.locked:
            return Status.LOCKED
        if not all(line.entry.borne_by for line in self.lines):
            return Status.INCOMPLETE
        if self.approved_by(TSO):
            return Status.AWAITING_DSO
        return Status.AWAITING_TSO if self.approved_by(DSO) else Status.OPEN

    @cached_property
    def corrects(self) -> list[int]:
        """The earlier years that this statement corrects."""
        return sorted({year for line in self.lines if (year := line.corrects(self.year))})

    @property
    def longest_reference(self) -> int:
        return max((len(line.entry.reference) for line in self.lines), default=0)

    def approved_by(self, side: str) -> bool:
        return side in self.signatures and self.signatures[side].checksum == self.checksum

    def missing_facts(self) -> list[MissingFact]:
        """Return each owner or operator that must be supplied, with the first day on which a cost needs it."""
        if self.locked:
            return []
        first: dict[tuple[int, str], Line] = {}
        for line in sorted((line for line in self.lines if not line.entry.borne_by), key=lambda line: line.entry.date):
            first.setdefault((line.entry.station_id, DECIDED_BY[line.entry.kind]), line)
        return [
            MissingFact(station_id, fact, _request(fact, line.station, line.entry.date))
            for (station_id, fact), line in first.items()
        ]

    def obstacles(self, today: date) -> list[Message]:
        """Return why neither party can approve the statement yet."""
        early = [say("{year} has not begun, so its statement cannot be approved yet.", year=self.year)]
        return (early if self.year > today.year else []) + [fact.request for fact in self.missing_facts()]


def _request(fact: str, station: str, day: date) -> Message:
    if fact == "operator":
        return say("Supply the operator of station {station} on {date}.", station=station, date=day)
    return say("Supply the owner of the metering of station {station} on {date}.", station=station, date=day)
