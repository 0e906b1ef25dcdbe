"""The worker's rounds. They look without the lock, and take it for one month at a time."""

import logging

from common.faults import Refused
from core.scope import unscoped
from market import switches
from market.allocation.models import GosMonth
from market.allocation.moving import as_tso, calculate_if_ready, move_on_if_all_are_in
from market.allocation.queries.infeed import infeed_of
from market.allocation.services.opening import in_use, last_ended_month, open_months, seat_dsos, unopened
from market.allocation.steps.machine import CALCULATING, Step
from market.masterdata.queries import active_dsos
from market.processes import Process

logger = logging.getLogger(__name__)

_SEATING = (Step.KCF, Step.ALLOCATION)


def advance_months() -> None:
    """Opens the month that has ended, follows who is active, and calculates what waited for its infeed."""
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
    """A month whose messages cannot be written holds up no other."""
    try:
        with as_tso() as batch:
            for month in GosMonth.objects.filter(pk=seen.pk):
                if dsos and month.step in _SEATING:
                    seat_dsos(batch, month, dsos)
                    move_on_if_all_are_in(batch, month)
                calculate_if_ready(batch, month)
    except Refused as refusal:
        logger.warning("The allocation of %s cannot move on: %s", seen, refusal)
