"""Moves a month to its next step, and does all that follows from it. Callers hold the lock and a fresh row."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from django.db import transaction
from django.utils import timezone

from common.faults import Fault, Refused
from common.messages import say
from core.database import advisory_lock
from core.scope import current_viewer, unscoped
from core.writing import Batch
from market.allocation import snapshots
from market.allocation.findings import lapsed_shippers
from market.allocation.models import CalculationKind, GosMonth, Seat
from market.allocation.outgoing import mia21, mig6
from market.allocation.queries.infeed import infeed_of
from market.allocation.queries.months import state_of
from market.allocation.queries.outdated import UNCHANGED
from market.allocation.queries.results import last_calculation
from market.allocation.steps.machine import APPROVALS, CALCULATING, SETTLED, Event, Move, Step
from market.allocation.steps.mig6 import market_version
from market.processes import Edition, Process
from market.services import require_tso

_OUTGOING = {Edition.MIA21.value: mia21, Edition.MIG6.value: mig6}


@contextmanager
def tso_transaction() -> Iterator[Batch]:
    """Check the TSO's rights, and give a batch in a transaction under the allocation's lock."""
    batch = Batch(current_viewer())
    require_tso(batch, Process.ALLOCATION)
    with transaction.atomic():
        advisory_lock(Process.ALLOCATION)
        yield batch
        batch.commit()


def answer(batch: Batch, month: GosMonth, dso_id: int, event: Event, **seat_values: object) -> None:
    """Apply a DSO's answer. No other DSO's row is written."""
    move = month.machine.move(state_of(month), event, dso_id)
    values = {"answer": event.value, "answered_at": timezone.now(), "turn": month.turn, **seat_values}
    batch.save(Seat, month.seats.get(dso=dso_id), values)
    batch.commit()
    apply_move(batch, month, move)


def advance(batch: Batch, month: GosMonth, event: Event, reason: str = "") -> None:
    """Apply a step of the TSO."""
    if event is Event.NO_RUN and not reason:
        raise Refused.because(say("Tell the DSOs why the month is not run."), "reason")
    if event in APPROVALS and (lapsed := lapsed_shippers(month)):
        raise Refused(map(Fault, lapsed))
    apply_move(batch, month, month.machine.move(state_of(month), event), reason=reason)


def apply_move(batch: Batch, month: GosMonth, move: Move, reason: str = "") -> None:
    """Save the move, tell the DSOs, and calculate if the new step asks for that."""
    if move.rule is None:
        return
    _save(batch, month, move, reason=reason)
    with unscoped():
        if month.step in SETTLED and (final := last_calculation(month, CalculationKind.ICF_DAI)):
            final.final_at = month.since
            final.final_as = market_version(month.publications) if month.edition == Edition.MIG6 else final.number
            final.save(update_fields=["final_at", "final_as"])
        if move.rule.news:
            _OUTGOING[month.edition].announce(month, move.rule.news)
    calculate_if_ready(batch, month)


def calculate_if_ready(batch: Batch, month: GosMonth) -> None:
    """Calculate the ICF-DAI or GRF that the month waits for, unless an hour of infeed is missing or unvalidated."""
    if month.step not in CALCULATING:
        return
    if not (infeed := infeed_of(month)).is_ready:
        return
    move = month.machine.move(state_of(month), Event.CALCULATED)
    kind = CalculationKind.GRF if month.step == Step.GRF else CalculationKind.ICF_DAI
    with unscoped():
        made = snapshots.store(
            month, kind, move.state, [value for value in infeed.values if value is not None], infeed.added
        )
    figures = {"icf": made.icf, "dai": made.dai} if kind is CalculationKind.ICF_DAI else {}
    _save(batch, month, move, **UNCHANGED, **figures)
    with unscoped():
        _OUTGOING[month.edition].send_calculation(month, made)


def move_on_if_all_are_in(batch: Batch, month: GosMonth) -> None:
    """Move on if every DSO has allocated, as happens when the last awaited DSO leaves the GOS."""
    state = state_of(month)
    if state.step is Step.ALLOCATION and state.dsos and state.dsos <= state.done:
        apply_move(batch, month, month.machine.move(replace(state, done=frozenset()), Event.ALLOCATION))


def _save(batch: Batch, month: GosMonth, move: Move, **more: object) -> None:
    state = move.state
    versions = {"grf_version": state.grf, "icfdai_version": state.icfdai, "publications": state.published}
    moved = {"step": state.step.value, "since": timezone.now(), "turn": month.turn + 1}
    batch.save(GosMonth, month, moved | versions | more)
    batch.commit()
