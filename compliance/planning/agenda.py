"""The calendar's queries: planned work, due dates and notices over a range of days."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from urllib.parse import urlencode

from django.db.models import Case, Count, Q, QuerySet, Value, When

from common.dates import day_of, today
from common.faults import Refused
from compliance.instruments.due_counts import placed, placed_at_closed_stations
from compliance.instruments.queries import is_due_on
from compliance.labels import INSTRUMENT_TEST
from compliance.models import InstrumentState, Obligation
from compliance.overdue import count_overdue
from compliance.planning.filters import CALENDAR_FILTERS, MINE
from compliance.planning.models import Plan
from compliance.planning.progress import still_to_do
from compliance.planning.queries import IS_NEXT
from compliance.rules import Status
from core.parties.queries import BY_DSO
from core.reuse import reuse
from core.ui.cells import url
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Selection
from operations.kinds import COUPLING, PROJECTS
from operations.models import Inspection
from operations.queries import overview
from operations.queries.inspections import INSPECTION, needed_on

# Work is overdue once its due date has passed. Before that, `status` says so of an instrument that has failed.
_ENTRY = ("station", "name", "kind", "serial", "status", "due")
_PATHS = same(*_ENTRY) | {"station": "station__code", "name": "station__name", "dso": "station__current_dso__code"}
_PLANS = RowSource(Plan, _PATHS | {"date": "date", "status": "due_status"}, where=still_to_do, reusable=True)
_NEXT_PLANS = _PLANS.but(where=lambda: still_to_do() & IS_NEXT, reusable=True)
_OBLIGATIONS = RowSource(Obligation, _PATHS)
_INSPECTIONS = RowSource(
    Inspection,
    _PATHS,
    where=lambda: needed_on(today()),
    annotations=lambda: {"kind": Value(INSPECTION), "serial": Value(""), "status": Value("")},
    reusable=True,
)
_TESTS = RowSource(
    InstrumentState,
    _PATHS | {"serial": "instrument__serial"},
    where=lambda: is_due_on(today()),
    annotations=lambda: {
        "kind": Value(INSTRUMENT_TEST),
        "status": Case(When(failed=True, then=Value(Status.OVERDUE.value)), default=Value("")),
    },
    reusable=True,
)
_DUE = (_OBLIGATIONS, _INSPECTIONS, _TESTS)
# The same work, faster to count: see `compliance.instruments.due_counts`. Each source is added or subtracted.
_DUE_TO_COUNT = (
    (_OBLIGATIONS, 1),
    (_INSPECTIONS, 1),
    (_TESTS.but(where=placed, reusable=True), 1),
    (_TESTS.but(where=placed_at_closed_stations, reusable=True), -1),
)


class Agenda:
    """What the calendar shows under the filters in `query`.

    In each method, `field` is "date" for the day that work is planned, or "due" for the day that it is due.
    """

    def __init__(self, query: Mapping[str, str]) -> None:
        self._selection = Selection.read({**query, "sort": ""}, CALENDAR_FILTERS, (), {})
        if self._selection.faults:
            raise Refused(self._selection.faults)
        self.query = {each.name: query[each.name] for each in CALENDAR_FILTERS if query.get(each.name, "").strip()}
        self._filters = f"{urlencode(self.query)}&" if self.query else ""
        # A due date belongs to a person only through a plan, so the filter on “mine” reads plans.
        mine = any(name == MINE.field for name, _lookup, _value in self._selection.conditions)
        self._sources = {"date": (_PLANS,), "due": (_PLANS,) if mine else _DUE}
        # Every filter except the DSO selects meter work, which leaves notices out.
        self.shows_notices = self.query.keys() <= {BY_DSO.name}

    # `reuse` keeps a built query for agendas that are equal.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Agenda) and self.query == other.query

    def __hash__(self) -> int:
        return hash(tuple(self.query.items()))

    def entries(self, field: str, first: date, last: date, most: int) -> dict[date, tuple[list[Row], int]]:
        """Return, for each day, its first `most` entries, the overdue ones first, and their total number."""
        names = (field, *_ENTRY)
        days, now, overdue = defaultdict(list), today(), Status.OVERDUE.value
        for values in reuse(Agenda._entries, self, field, first, last):
            day, *_rest, status, due = values
            days[day].append((status != overdue and due >= now, values))

        def entry(in_time: bool, values: tuple) -> Row:
            return dict(zip(names, values, strict=True)) | {"is_overdue": not in_time}

        return {day: ([entry(*each) for each in sorted(own)[:most]], len(own)) for day, own in days.items()}

    def notices(self, first: date, last: date, most: int) -> dict[str, dict[date, tuple[list[Row], int]]]:
        """Return "notices" and "visits" in the shape of `entries`. Visits are only counted; couplings come first."""
        notices, visits = defaultdict(list), Counter[date]()
        where = Q(*((f"dso__code__{lookup}", value) for _name, lookup, value in self._selection.conditions))
        in_range = overview.between(first, last, where) if self.shows_notices else []
        for row in sorted(in_range, key=lambda row: row["kind"] != COUPLING):
            start = end = day_of(row["starts_at"])
            if row["kind"] == overview.VISIT:
                visits[start] += 1
                continue
            if row["kind"] not in PROJECTS:
                end = day_of(row["ends_at"]) if row["ends_at"] else max(start, today())
            start = max(start, first)
            for offset in range((min(end, last) - start).days + 1):
                notices[start + timedelta(offset)].append(row)
        return {
            "notices": {day: (rows[:most], len(rows)) for day, rows in notices.items()},
            "visits": {day: ([], number) for day, number in visits.items()},
        }

    def per_month(self, field: str, year: int, only_planned: bool = False) -> dict[int, Counter[str]]:
        """Count each kind of work per month."""
        months = {month: Counter[str]() for month in range(1, 13)}
        for day, kind, number in reuse(Agenda._per_day, self, field, year, only_planned):
            months[day.month][kind] += number
        return {month: +counts for month, counts in months.items()}

    def overdue(self) -> int:
        if not self.query:
            return count_overdue()
        return sum(
            self._selected(each).filter(Q(due__lt=today()) | Q((each.paths["status"], Status.OVERDUE))).count()
            for each in self._sources["due"]
        )

    def list_of(self, field: str, first: date, last: date) -> str:
        """Return the URL of the list that has all the entries of these days."""
        if field not in self._sources:
            return f"{url(field)}?{self._filters}from={first}&to={last}"
        return self._link(field, f"{field}_from={first}&{field}_to={last}")

    def list_of_overdue(self) -> str:
        return self._link("due", f"status={Status.OVERDUE}")

    def _entries(self, field: str, first: date, last: date) -> QuerySet:
        return _union(
            self._between(source, field, first, last).values_list(*(source.paths[name] for name in (field, *_ENTRY)))
            for source in self._sources[field]
        )

    def _per_day(self, field: str, year: int, only_planned: bool) -> QuerySet:
        # The due dates are only the next ones, unless they are read from the plans.
        own = [(_NEXT_PLANS, 1)] if only_planned else _DUE_TO_COUNT
        return _union(
            self._between(source, field, date(year, 1, 1), date(year, 12, 31))
            .values_list(field, "kind")
            .annotate(number=Count("*") * sign)
            for source, sign in (own if self._sources[field] is _DUE else [(_PLANS, 1)])
        )

    def _link(self, field: str, query: str) -> str:
        return f"{url('plans' if self._sources[field][0] is _PLANS else 'due')}?{self._filters}{query}"

    def _selected(self, source: RowSource) -> QuerySet:
        return self._selection.of_source(source).queryset if self.query else source.queryset()

    def _between(self, source: RowSource, field: str, first: date, last: date) -> QuerySet:
        return self._selected(source).filter(**{f"{source.paths[field]}__range": (first, last)})


def _union(parts: Iterable[QuerySet]) -> QuerySet:
    first, *others = parts
    return first.union(*others, all=True) if others else first
