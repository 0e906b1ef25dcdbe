"""What "overdue" counts wherever the word stands alone: the due list's overdue rows.

Those are the contract's obligations, the instruments' tests and the owners' inspections. These sources select by the
stored dates, which an index serves, where the due list selects by a calculated status.
"""

from collections import Counter
from collections.abc import Callable
from datetime import date

from django.db.models import Count, Q, Value

from common.dates import today
from common.status import Status
from compliance.instruments.due_counts import count_due_tests
from compliance.instruments.queries import is_due_on
from compliance.labels import INSTRUMENT_TEST
from compliance.models import InstrumentState, Obligation
from core.parties.columns import TSO
from core.parties.models import Party
from core.ui.rows import RowSource, same
from operations.models import Inspection
from operations.queries.inspections import INSPECTION, horizon, needed_on

_SHARED = {"station": "station__code", "name": "station__name", "due": "due"}
_ORDER = ("due", "pk")
# SQLite uses no index for a bare boolean, which is what `failed=True` becomes.
_FAILED, _NOT_FAILED = Q(failed__in=[True]), Q(failed__in=[False])


def _obligations(status: Status) -> RowSource:
    paths = _SHARED | same("kind", "serial", "meter_id")
    return RowSource(Obligation, paths, _ORDER, where=lambda: Q(status=status), reusable=True)


def _tests(when: Callable[[date], Q]) -> RowSource:
    paths = _SHARED | {"kind": Value(INSTRUMENT_TEST), "serial": "instrument__serial"} | same("instrument_id")
    return RowSource(InstrumentState, paths, _ORDER, where=lambda: when(today()) & is_due_on(today()), reusable=True)


def _inspections(when: Callable[[date], Q]) -> RowSource:
    paths = _SHARED | {"kind": Value(INSPECTION)} | same("id", "title", "owner")
    return RowSource(Inspection, paths, _ORDER, where=lambda: when(today()) & needed_on(today()), reusable=True)


def _test_is_overdue(day: date) -> Q:
    return _FAILED | (_NOT_FAILED & Q(due__lt=day))


_OBLIGATIONS, _INSPECTIONS = _obligations(Status.OVERDUE), _inspections(lambda day: Q(due__lt=day))
OVERDUE = (_OBLIGATIONS, _tests(_test_is_overdue), _INSPECTIONS)
DUE_SOON = (
    _obligations(Status.DUE_SOON),
    _tests(lambda day: _NOT_FAILED & Q(due__range=(day, horizon(day)))),
    _inspections(lambda day: Q(due__range=(day, horizon(day)))),
)


def count_overdue() -> int:
    others = sum(source.queryset().count() for source in (_OBLIGATIONS, _INSPECTIONS))
    return others + count_due_tests(_test_is_overdue(today()))


def overdue_by_dso_and_kind() -> Counter[tuple[int, str]]:
    counts = Counter[tuple[int, str]]()
    for source in OVERDUE:
        grouped = source.queryset().values_list("station__current_dso", source.paths["kind"])
        counts.update({(dso, kind): number for dso, kind, number in grouped.annotate(number=Count("*"))})
    return counts


def overdue_by_party() -> Counter[int]:
    """Return the number that each party sees, by its id. Run it unscoped."""
    counts, tso = Counter[int](), Party.objects.filter(role=TSO).values_list("pk", flat=True).first() or 0
    for (dso, _kind), number in overdue_by_dso_and_kind().items():
        counts.update({dso: number, tso: number})
    return counts
