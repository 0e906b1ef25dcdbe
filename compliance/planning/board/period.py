"""The weeks and the person that the board shows, as its URL has them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Self
from urllib.parse import urlencode

from common.dates import EARLIEST, LATEST, iso_date, today
from common.faults import Refused
from common.messages import say
from core.ui.cells import url
from core.ui.selection import Filter, Selection, whole_number

A_YEAR = 52
SPANS = {"1": say("One week"), "2": say("Two weeks"), "4": say("Four weeks"), str(A_YEAR): say("A year")}
_PARAMETERS = (
    Filter("from", say("From"), parse=iso_date),
    Filter("weeks", say("Period"), choices=SPANS, default="4"),
    Filter("person", say("Person"), parse=whole_number),
)


@dataclass(frozen=True)
class Period:
    """Whole weeks from the Monday `first`. `person` is the id of the only one to show."""

    first: date
    weeks: int
    person: int | None = None

    @classmethod
    def read(cls, query: Mapping[str, str]) -> Self:
        selection = Selection.read({**query, "sort": ""}, _PARAMETERS, (), {})
        if selection.faults:
            raise Refused(selection.faults)
        given = {name: value for name, _lookup, value in selection.conditions}
        return cls(monday_of(given.get("from", today())), int(given["weeks"][0]), given.get("person"))

    @property
    def last(self) -> date:
        return self.first + timedelta(7 * self.weeks - 1)

    @property
    def query(self) -> str:
        return urlencode({"from": self.first, "weeks": self.weeks} | ({"person": self.person} if self.person else {}))

    @property
    def url(self) -> str:
        return f"{url('planning-board')}?{self.query}"

    def starting(self, day: date) -> Self | None:
        return replace(self, first=monday_of(day)) if EARLIEST <= day <= LATEST else None

    def showing(self, day: date, person: int) -> Self:
        """Return this period, changed as far as is needed to show that person's day."""
        first = self.first if self.first <= day <= self.last else monday_of(day)
        return replace(self, first=first, person=self.person and person)


def monday_of(day: date) -> date:
    return day - timedelta(day.weekday())
