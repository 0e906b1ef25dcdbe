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
    Filter("page_of", say("Person"), parse=whole_number),
)


@dataclass(frozen=True)
class Period:
    """Whole weeks from the Monday `first`. `person` is the id of the only one to show.

    Where people fill several pages, `page_of` is the id of someone on the page. A number would not follow a move.
    """

    first: date
    weeks: int
    person: int | None = None
    page_of: int | None = None

    @classmethod
    def read(cls, query: Mapping[str, str]) -> Self:
        selection = Selection.read({**query, "sort": ""}, _PARAMETERS, (), {})
        if selection.faults:
            raise Refused(selection.faults)
        given = {name: value for name, _lookup, value in selection.conditions}
        first = monday_of(given.get("from", today()))
        return cls(first, int(given["weeks"][0]), given.get("person"), given.get("page_of"))

    @property
    def last(self) -> date:
        return self.first + timedelta(7 * self.weeks - 1)

    @property
    def query(self) -> str:
        given = {"from": self.first, "weeks": self.weeks, "person": self.person, "page_of": self.page_of}
        return urlencode({name: value for name, value in given.items() if value})

    @property
    def url(self) -> str:
        return f"{url('planning-board')}?{self.query}"

    def starting(self, day: date) -> Self | None:
        return replace(self, first=monday_of(day)) if EARLIEST <= day <= LATEST else None

    def showing(self, day: date, person: int) -> Self:
        """Return this period, changed as far as is needed to show that person's day."""
        first = self.first if self.first <= day <= self.last else monday_of(day)
        return replace(self, first=first, person=self.person and person, page_of=person)


def monday_of(day: date) -> date:
    return day - timedelta(day.weekday())
