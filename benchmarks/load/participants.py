"""The users of the load test, and the stations that each of them works on."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, Self

from common.dates import today

TSO = "TSO"
# Nothing has happened at a `Site` for so many days, so that each of them can take one piece of work.
QUIET_DAYS = 100


@dataclass
class Site:
    """A station with lines 1 and 2 in series. `serial` is the meter of line 1, which is never swapped."""

    code: str
    serial: str
    ean: str
    gos_ean: str
    line_eans: list[str]
    dso_gln: str
    tso_gln: str
    days_used: int = 0

    def next_day(self) -> date:
        self.days_used += 1
        return today() - timedelta(QUIET_DAYS - self.days_used)


@dataclass
class Person:
    """A user with their own work. No two share a site or an obligation, so no write is refused because of another."""

    party: str
    role: str
    session: str
    token: str
    sites: list[Site]
    to_plan: list[dict[str, str]]


@dataclass
class Participants:
    """All users and stations. `dso_of` and `names` go by station code, and `charted` stations have hourly data."""

    people: list[Person]
    dso_of: dict[str, str]
    names: dict[str, str]
    charted: list[str]

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        people = [Person(**each | {"sites": [Site(**site) for site in each["sites"]]}) for each in data["people"]]
        return cls(people, data["dso_of"], data["names"], data["charted"])

    def may_see(self, party: str, code: str) -> bool:
        return party in (TSO, self.dso_of[code])


def dispatching_of(party: str) -> str:
    return f"dispatching@{party.lower()}.example"
