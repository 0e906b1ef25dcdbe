"""The worker's round over the months whose infeed may have changed since they were calculated."""

from django.db import transaction

from core.database import advisory_lock, chunks
from core.scope import SYSTEM, unscoped
from core.writing import Batch
from market.allocation.models import GosMonth
from market.allocation.queries.outdated import changed_since, marked_months
from market.processes import Process
from metering.models import InfeedMark


def compare_infeeds() -> None:
    """Also while the process is off, so that its months are right when it comes on again."""
    with unscoped():
        for ids in chunks(list(InfeedMark.objects.order_by("gos").values_list("pk", flat=True))):
            marks = InfeedMark.objects.filter(pk__in=ids)
            # A calculation that read the infeed before these marks were made ends first, and so is among the months.
            with transaction.atomic():
                advisory_lock(Process.ALLOCATION)
            for pk in list(marked_months(marks).values_list("pk", flat=True)):
                _compare(pk)
            marks.delete()


def _compare(pk: int) -> None:
    with transaction.atomic():
        advisory_lock(Process.ALLOCATION)
        month, batch = GosMonth.objects.get(pk=pk), Batch(SYSTEM)
        batch.save(GosMonth, month, {"infeed_changed_on": changed_since(month)})
        batch.commit()
