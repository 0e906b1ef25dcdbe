"""Notices, visits and open questions side by side, for the pages of other apps. Each function is one query."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db.models import Case, DateTimeField, Q, QuerySet, Value, When
from django.utils import timezone

from common.dates import midnight, next_midnight
from common.messages import say
from core.parties.columns import DSO, TSO
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, same, text
from operations import kinds
from operations.models import Notice, Scheme, SchemeProblem, State, Visit
from operations.models.schemes import UNSETTLED
from operations.queries.notices import current, unanswered

VISIT, REQUEST, PROBLEM = "visit", "request", "problem"
LABELS = kinds.KIND_CHOICE.labels | {
    VISIT: say("Visit"),
    REQUEST: say("Set points requested"),
    PROBLEM: say("Problem with an operating scheme"),
}

_NAMES = ("id", "kind", "starts_at", "ends_at", "sender", "awaits", "subject")
_WHERE = {"station": text("station__code"), "name": text("station__name"), "dso_name": "dso__name"}
_NO_END = Value(None, DateTimeField())


def _source(model: Any, **paths: Any) -> RowSource:
    return RowSource(model, same(*_NAMES) | paths)


_NOTICES = _source(Notice, subject="place")
_VISITS = _source(
    Visit, kind=Value(VISIT), starts_at="entered_at", ends_at="left_at", awaits=Value(""), subject="visitor"
)
_OF_A_SCHEME = {"ends_at": _NO_END, "subject": Value("")}
_REQUESTS = _source(
    Scheme, kind=Value(REQUEST), starts_at="requested_at", sender=Value(DSO), awaits=Value(TSO), **_OF_A_SCHEME
)
# Before there is a solution, it is for the party that did not raise the problem to answer.
_TO_ANSWER = Case(
    When(Q(tso_agreed_at__isnull=False) | Q(dso_agreed_at=None, sender=TSO), then=Value(DSO)), default=Value(TSO)
)
_PROBLEMS = _source(
    SchemeProblem, id="scheme", kind=Value(PROBLEM), starts_at="raised_at", awaits=_TO_ANSWER, **_OF_A_SCHEME
)
_WITH_STATION = {each.model: each.plus(**_WHERE) for each in (_NOTICES, _VISITS, _REQUESTS, _PROBLEMS)}
_BARE_VISITS = _VISITS.plus(ends_at=_NO_END, **{name: Value("") for name in _WHERE})


def _union(*parts: tuple[RowSource, Q]) -> QuerySet:
    first, *others = (source.select(condition) for source, condition in parts)
    return first.union(*others, all=True)


def _oldest_first(source: RowSource, tuples: Iterable[Any]) -> list[Row]:
    return sorted(source.named(tuples), key=lambda row: (row["starts_at"], row["kind"], row["id"]))


def _open_items(now: datetime) -> QuerySet:
    to_answer = unanswered(now) & Q(awaits=side_of(current_viewer()), of_visit=False)
    return _union(
        (_WITH_STATION[Notice], (current(now) & Q(kind=kinds.COUPLING)) | to_answer),
        (_WITH_STATION[Visit], Q(left_at=None)),
        (_WITH_STATION[Scheme], Q(requested_at__isnull=False)),
        (_WITH_STATION[SchemeProblem], UNSETTLED),
    )


def _going_on_at(station: int, now: datetime) -> QuerySet:
    return _union((_NOTICES, Q(station=station) & current(now)), (_VISITS, Q(station=station, left_at=None)))


@dataclass(frozen=True)
class OpenItems:
    """Rows for the first screen, oldest first. `on_site` includes visitors who never signed out."""

    couplings: list[Row]
    on_site: list[Row]
    to_answer: list[Row]


def open_items() -> OpenItems:
    """Return the current couplings, the visitors on site, and what the viewer's party has to answer."""
    side = side_of(current_viewer())
    rows = _oldest_first(_WITH_STATION[Notice], _open_items(timezone.now()))
    return OpenItems(
        couplings=[row for row in rows if row["kind"] == kinds.COUPLING],
        on_site=[row for row in rows if row["kind"] == VISIT],
        to_answer=[row for row in rows if row["awaits"] == side],
    )


def going_on_at(station: int) -> list[Row]:
    """Return the visitors on site at a station, and its notices that are not over."""
    return _oldest_first(_NOTICES, _going_on_at(station, timezone.now()))


def between(first: date, last: date, where: Q) -> list[Row]:
    """Return the notices that may overlap these days, and the start of each visit in them.

    The notices of agreed visits are left out, because a calendar has their plans.
    """
    start, end = midnight(first), next_midnight(last)
    overlapping = Q(starts_at__lt=end) & (Q(ends_at=None) | Q(ends_at__gte=start)) & ~Q(state=State.CANCELLED)
    overlapping &= Q(of_visit=False)
    begun = Q(entered_at__gte=start, entered_at__lt=end)
    return _oldest_first(
        _WITH_STATION[Notice], _union((_WITH_STATION[Notice], where & overlapping), (_BARE_VISITS, where & begun))
    )
