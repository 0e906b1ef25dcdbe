"""The worker's periodic checks. They search without the lock, and take it for one month at a time."""

import logging

from django.db import transaction

from common.faults import Refused
from core.database import advisory_lock, chunks
from core.scope import SYSTEM, unscoped
from core.writing import Batch
from market import switches
from market.allocation.models import GosMonth
from market.allocation.queries.infeed import infeed_of
from market.allocation.queries.outdated import change_of, marked_months
from market.allocation.services.months import in_use, last_ended_month, open_months, seat_dsos, unopened
from market.allocation.steps.machine import CALCULATING, Step
from market.allocation.transitions import calculate_if_ready, move_on_if_all_are_in, tso_transaction
from market.masterdata.queries import active_dsos
from market.processes import Process
from metering.models import InfeedMark

logger = logging.getLogger(__name__)

_SEATING = (Step.KCF, Step.ALLOCATION)


def advance_months() -> None:
    """Open the month that has ended, update the active DSOs, and calculate what waited for its infeed."""
    if not switches.is_on(Process.ALLOCATION):
        return
    with unscoped():
        seating = list(GosMonth.objects.filter(step__in=_SEATING).prefetch_related("seats"))
        ended = last_ended_month()
        active = {month: active_dsos(month) for month in {ended, *(each.month for each in seating)}}
        if unopened(ended, active[ended]).filter(in_use(ended)).exists():
            open_months(ended, only=in_use(ended))
        for each in seating:
            dsos, seats = active[each.month].get(each.gos_id, set()), each.seats.all()
            if dsos and dsos | {seat.dso_id for seat in seats if seat.number} != {seat.dso_id for seat in seats}:
                _move_on(each, dsos)
        for each in GosMonth.objects.filter(step__in=CALCULATING):
            if infeed_of(each).is_ready:
                _move_on(each)


def _move_on(seen: GosMonth, dsos: set[int] | None = None) -> None:
    """Advance one month. A refusal is only logged, so that it does not block the other months."""
    try:
        with tso_transaction() as batch:
            for month in GosMonth.objects.filter(pk=seen.pk):
                if dsos and month.step in _SEATING:
                    seat_dsos(batch, month, dsos)
                    move_on_if_all_are_in(batch, month)
                calculate_if_ready(batch, month)
    except Refused as refusal:
        logger.warning("The allocation of %s cannot move on: %s", seen, refusal)


def compare_infeeds() -> None:
    """Flag the months whose infeed has changed since their calculation.

    It runs while the process is off too, so that the flags are right when it is switched on again.
    """
    with unscoped():
        for ids in chunks(list(InfeedMark.objects.order_by("gos").values_list("pk", flat=True))):
            marks = InfeedMark.objects.filter(pk__in=ids)
            # Taking the lock waits for any calculation that read the infeed before these marks, so that its month is
            # included.
            with transaction.atomic():
                advisory_lock(Process.ALLOCATION)
            for pk in list(marked_months(marks).values_list("pk", flat=True)):
                _compare(pk)
            marks.delete()


def _compare(pk: int) -> None:
    with transaction.atomic():
        advisory_lock(Process.ALLOCATION)
        month, batch = GosMonth.objects.get(pk=pk), Batch(SYSTEM)
        batch.save(GosMonth, month, change_of(month))
        batch.commit()
