"""Applies the TSO's decisions, and a DSO's answers from a page or the API."""

from dataclasses import replace

from common.faults import NOWHERE, Forbidden, Refused, Stale
from common.messages import say
from core.scope import current_viewer
from formats.mia.messages import Feedback, write_message
from formats.tables.months import iso_month
from formats.tables.sources import InputFile
from market.allocation.importers.flat import FeedbackMessage
from market.allocation.importers.tables import NotificationTable
from market.allocation.models import GosMonth, Seat
from market.allocation.outgoing.headers import header_to
from market.allocation.queries.months import state_of
from market.allocation.queries.outdated import objection_to
from market.allocation.steps.machine import DECISIONS, FEEDBACK, NOTIFICATIONS, Event
from market.allocation.transitions import advance, tso_transaction
from market.processes import Process
from market.submissions import Submission
from market.switches import require_on


def decide(month: GosMonth, decision: Event, reason: str = "", turn: int | None = None) -> GosMonth:
    """Apply a decision of the TSO. `turn` is the month's turn that the user saw; it is refused if that has changed."""
    with tso_transaction() as batch:
        if decision not in DECISIONS:
            raise Refused.because(say("“{action}” is not a decision of the TSO.", action=decision.label))
        month = GosMonth.objects.get(pk=month.pk)
        if turn not in (None, month.turn):
            raise Stale
        if objection := month.machine.objection(state_of(month), decision) or objection_to(month, decision):
            raise Refused.because(objection.message)
        if decision is Event.REJECT and not reason:
            raise Refused.because(say("Tell the DSOs why the allocation is rejected."), "reason")
        advance(batch, month, decision, reason)
    return month


class _TypedFeedback(FeedbackMessage):
    def is_repeat(self) -> bool:
        """Never treat it as a repeat: two within a minute have the same bytes, and the second still needs an answer."""
        return False


def respond(month: GosMonth, answer: Event, turn: int | None = None) -> GosMonth:
    """Submit a DSO's answer as a message, so that it is checked, logged and answered like any other.

    `turn` works as in `decide`. Call it outside a transaction, or a refusal is not logged.
    """
    require_on(Process.ALLOCATION)
    if (dso_id := current_viewer().dso_id) is None:
        raise Forbidden.because(say("Only a DSO may do this."))
    seat = Seat.objects.select_related("dso", "month__gos").get(month=month, dso=dso_id)

    def require_same_turn() -> None:
        if turn is not None and not GosMonth.objects.filter(pk=month.pk, turn=turn).exists():
            raise Stale

    require_same_turn()
    if answer not in (*FEEDBACK, *NOTIFICATIONS):
        raise Refused.because(say("“{action}” is not an answer of a DSO.", action=answer.label))
    verdict, _received = (_feedback if answer in FEEDBACK else _notification)(seat, answer).submit(
        check=require_same_turn
    )
    if verdict.refused:
        raise Refused(replace(fault, place=NOWHERE) for fault in verdict.faults if fault.level == "error")
    return GosMonth.objects.get(pk=month.pk)


def _feedback(seat: Seat, answer: Event) -> Submission:
    """Make a FEEDBACK that names the versions read with the turn, so that it cannot apply to later ones."""
    month, to_dso = seat.month, header_to(seat.dso)
    header = replace(to_dso, sender=to_dso.receiver, receiver=to_dso.sender)
    line = Feedback(month.month, month.gos.ean, month.grf_version, month.icfdai_version or None, answer.value)
    name = f"FEEDBACK_{month.gos.ean}_{month.month:%Y%m}.txt"
    return _TypedFeedback(InputFile(name, write_message("FEEDBACK", header, [line])))


def _notification(seat: Seat, answer: Event) -> Submission:
    line = {"gos": seat.month.gos.ean, "month": iso_month(seat.month.month), "version": seat.number or "0.0.0.0"}
    return NotificationTable.from_payload([line | {"agreed": "yes" if answer is Event.AGREE else "no"}])
