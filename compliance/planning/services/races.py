"""What a batch of plans checks again under the locks, because another writer may have changed it since it was read."""

from collections import defaultdict
from datetime import date

from django.db.models import Q, QuerySet

from common.faults import Refused, Stale
from compliance.planning.models import Plan
from compliance.planning.progress import still_to_do
from compliance.planning.services.index import Work, due_dates
from compliance.rules import ObligationKind
from core.database import chunks, filter_in


def require_still_due(read: set[tuple[Work, date]]) -> None:
    found = set()
    for kind in {work.kind for work, _due in read}:
        for ids in chunks({work.station for work, _due in read if work.kind == kind}):
            found |= {(Work(at, kind, subject), due) for at, subject, due, _ in due_dates(kind, Q(station__in=ids))}
    if read - found:
        raise Stale


def require_finished(ids: set[int]) -> None:
    if filter_in(Plan.objects.filter(still_to_do()).values_list("pk"), "pk", ids):
        raise Refused.because(Plan.duplicate[1])


def require_same_plans(read: set[tuple[Work, frozenset[tuple[int, date]]]]) -> None:
    """Refuse if a plan for one of these stations' series checks has come, gone or moved."""
    stored = Plan.objects.filter(kind=ObligationKind.SERIES_CHECK).values_list("station", "pk", "date")
    found = defaultdict(set)
    for station, pk, day in filter_in(stored, "station", {work.station for work, _plans in read}):
        found[station].add((pk, day))
    if any(found[work.station] != plans for work, plans in read):
        raise Stale


def require_exists(rows: QuerySet) -> None:
    if not rows.exists():
        raise Stale
