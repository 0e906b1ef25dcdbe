"""Planned work, due dates and notices over a stretch of days, narrowed by the calendar's filters."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date, timedelta
from urllib.parse import urlencode

from django.db.models import Count, Q, QuerySet

from common.dates import today
from common.faults import Refused
from compliance.filters import BY_DSO
from compliance.queries import DUE_ROWS
from compliance.rules import Status
from operations.kinds import PROJECTS
from operations.queries import glance
from operations.queries.inspections import due_inspections
from operations.rules import day_of
from planning.filters import CALENDAR_FILTERS, MINE
from planning.queries import PLAN_ROWS
from ui.cells import url
from ui.rows import Row, Source
from ui.selection import Selection

_ENTRY = ("station", "name", "kind", "serial", "status", "due")
_STATUS = 1 + _ENTRY.index("status")


class Agenda:
    """`field` is "date" for the day that work is planned, and "due" for the day that it is due."""

    def __init__(self, query: Mapping[str, str]) -> None:
        self._selection = Selection.read({**query, "sort": ""}, CALENDAR_FILTERS, (), {})
        if self._selection.faults:
            raise Refused(self._selection.faults)
        self.query = {each.name: query[each.name] for each in CALENDAR_FILTERS if query.get(each.name, "").strip()}
        # Only a plan makes a due date someone's own.
        mine = any(name == MINE.field for name, _lookup, _value in self._selection.conditions)
        self._sources = {"date": [PLAN_ROWS], "due": [PLAN_ROWS] if mine else [DUE_ROWS, due_inspections(today())]}
        # The other filters ask for meter work.
        self.shows_notices = self.query.keys() <= {BY_DSO.name}

    def entries(self, field: str, first: date, last: date, most: int) -> dict[date, tuple[list[Row], int]]:
        """Per day, its first `most` entries and the number of all."""
        names = (field, *_ENTRY)
        found, *others = (
            self._between(source, field, first, last).values_list(*(source.paths[name] for name in names))
            for source in self._sources[field]
        )
        days = defaultdict(list)
        for values in found.union(*others, all=True) if others else found:
            days[values[0]].append(values)
        return {
            day: ([dict(zip(names, each, strict=True)) for each in sorted(own, key=_overdue_first)[:most]], len(own))
            for day, own in days.items()
        }

    def notices(self, first: date, last: date, most: int) -> dict[str, dict[date, tuple[list[Row], int]]]:
        """As `entries`, under the names of their lists. A notice that is still to be ended reaches to today."""
        days: dict[str, dict[date, list[Row]]] = {"notices": defaultdict(list), "visits": defaultdict(list)}
        where = Q(*((f"dso__code__{lookup}", value) for _name, lookup, value in self._selection.conditions))
        for row in glance.between(first, last, where) if self.shows_notices else ():
            start = end = day_of(row["starts_at"])
            if row["kind"] not in (glance.VISIT, *PROJECTS):
                end = day_of(row["ends_at"]) if row["ends_at"] else max(start, today())
            start, own = max(start, first), days["visits" if row["kind"] == glance.VISIT else "notices"]
            for offset in range((min(end, last) - start).days + 1):
                own[start + timedelta(offset)].append(row)
        return {name: {day: (rows[:most], len(rows)) for day, rows in own.items()} for name, own in days.items()}

    def per_month(self, field: str, year: int, only_planned: bool = False) -> dict[int, Counter[str]]:
        """The number of each kind of work."""
        months = {month: Counter[str]() for month in range(1, 13)}
        for source in [PLAN_ROWS] if only_planned else self._sources[field]:
            found = self._between(source, field, date(year, 1, 1), date(year, 12, 31))
            for day, kind, number in found.values_list(source.paths[field], "kind").annotate(number=Count("*")):
                months[day.month][kind] += number
        return months

    def overdue(self) -> int:
        sources = self._sources["due"]
        return sum(self._selected(each).filter(**{each.paths["status"]: Status.OVERDUE}).count() for each in sources)

    def list_of(self, field: str, first: date, last: date) -> str:
        if field not in self._sources:
            return f"{url(field)}?{urlencode(self.query | {'from': first, 'to': last})}"
        return self._link(field, {f"{field}_from": str(first), f"{field}_to": str(last)})

    def list_of_overdue(self) -> str:
        return self._link("due", {"status": Status.OVERDUE})

    def _link(self, field: str, query: dict[str, str]) -> str:
        return f"{url('plans' if self._sources[field][0] is PLAN_ROWS else 'due')}?{urlencode(self.query | query)}"

    def _selected(self, source: Source) -> QuerySet:
        return self._selection.of_queryset(source.but(order=()))

    def _between(self, source: Source, field: str, first: date, last: date) -> QuerySet:
        return self._selected(source).filter(**{f"{source.paths[field]}__range": (first, last)})


def _overdue_first(values: tuple) -> tuple[bool, tuple]:
    return values[_STATUS] != Status.OVERDUE, values
