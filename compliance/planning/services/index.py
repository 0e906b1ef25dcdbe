"""What a batch knows about due work and its plans, including the plans that it has staged."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from django.db.models import Q, QuerySet

from common.dates import today
from compliance.instruments.queries import due_tests
from compliance.labels import INSTRUMENT_TEST
from compliance.models import Obligation
from compliance.planning.later import INTERVAL, Check, checks_from
from compliance.planning.models import Plan
from compliance.planning.progress import first_days_that_count, still_to_do
from compliance.rules import ObligationKind
from core.writing import Batch


class Work(NamedTuple):
    """Something that is due. `station` is an id, and `subject` that of its meter or instrument, if it has one."""

    station: int
    kind: str
    subject: int | None = None

    @classmethod
    def of(cls, plan: Plan) -> "Work":
        return cls(plan.station_id, plan.kind, plan.for_meter_id or plan.for_instrument_id)


def due_dates(kind: str, where: Q) -> QuerySet:
    """Return the station, subject, due date and series interval of the work of one kind."""
    if kind == INSTRUMENT_TEST:
        return due_tests(today()).queryset().filter(where).values_list("station", "instrument", "due", INTERVAL)
    return Obligation.objects.filter(where, kind=kind).values_list("station", "meter", "due", INTERVAL)


def plans_to_edit() -> QuerySet[Plan]:
    """Return the plans with the relations that the services and the audit trail read."""
    return Plan.objects.select_related("station", "person__party", "for_meter", "for_instrument")


class PlanIndex:
    """Reads each kind of work when it is first asked for: for one station, or for all if the batch is large."""

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self._read: set[tuple[str, int | None]] = set()
        self._due: dict[Work, tuple[date, str]] = {}
        self._open: defaultdict[Work, list[Plan]] = defaultdict(list)
        self._finished: defaultdict[Work, list[Plan]] = defaultdict(list)
        self._stored: defaultdict[Work, set[tuple[int, date]]] = defaultdict(set)

    @classmethod
    def of(cls, batch: Batch) -> "PlanIndex":
        return batch.cached("plan index", lambda: cls(batch))

    def due(self, work: Work) -> date | None:
        self._load(work)
        return self._due[work][0] if work in self._due else None

    def checks(self, work: Work) -> list[Check]:
        """Return the next time that this work is due, and for a series check the later times, each with its plan."""
        self._load(work)
        plans = [
            {"id": each.pk, "date": each.date, "applies_from": each.applies_from, "instance": each}
            for each in self._open[work]
        ]
        checks = checks_from(*self._due[work], plans, today())
        return list(checks) if work.kind == ObligationKind.SERIES_CHECK else [next(checks)]

    def check_of(self, plan: Plan) -> Check | None:
        """Return the time that a plan is for, or None if the plan is finished. A later one has `ahead` above 0."""
        self._load(work := Work.of(plan))
        if (own := next((each for each in self._open[work] if _is_same(each, plan)), None)) is None:
            return None
        return next(each for each in self.checks(work) if each.plan and each.plan["instance"] is own)

    def finished(self, work: Work) -> list[Plan]:
        self._load(work)
        return list(self._finished[work])

    def stored(self, work: Work) -> frozenset[tuple[int, date]]:
        """Return the id and date of each plan for this work, finished or not, as the batch found them."""
        self._load(work)
        return frozenset(self._stored[work])

    def counts_from(self, work: Work) -> date | None:
        station = None if self._batch.is_large else work.station
        days = self._batch.cached(
            f"counts from {work.kind} {station}",
            lambda: first_days_that_count(work.kind, None if station is None else [station]),
        )
        return days.get((work.station, work.subject))

    def put(self, plan: Plan) -> None:
        self.drop(plan)
        self._open[Work.of(plan)].append(plan)

    def drop(self, plan: Plan) -> None:
        self._load(work := Work.of(plan))
        for plans in (self._open, self._finished):
            plans[work] = [each for each in plans[work] if not _is_same(each, plan)]

    def _load(self, work: Work) -> None:
        kind, station = work.kind, None if self._batch.is_large else work.station
        if self._read & {(kind, None), (kind, work.station)}:
            return
        known = [each for own, each in self._read if own == kind]
        where = ~Q(station__in=known) if station is None else Q(station=station)
        self._read.add((kind, station))
        for at, subject, due, interval in due_dates(kind, where):
            self._due[Work(at, kind, subject)] = due, interval
        if plans := list(plans_to_edit().filter(where, kind=kind)):
            unfinished = set(Plan.objects.filter(still_to_do(), where, kind=kind).values_list("pk", flat=True))
            for plan in plans:
                (self._open if plan.pk in unfinished else self._finished)[Work.of(plan)].append(plan)
                self._stored[Work.of(plan)].add((plan.pk, plan.date))


def _is_same(one: Plan, other: Plan) -> bool:
    return one is other or (one.pk is not None and one.pk == other.pk)
