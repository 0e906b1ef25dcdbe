"""The TSO's own steps."""

from common.faults import Refused, Stale
from common.messages import say
from market.allocation.models import GosMonth
from market.allocation.moving import advance, as_tso
from market.allocation.queries.months import state_of
from market.allocation.queries.outdated import objection_to
from market.allocation.steps.machine import DECISIONS, Event


def decide(month: GosMonth, decision: Event, reason: str = "", turn: int | None = None) -> GosMonth:
    """`turn` is the month's when the user last saw it: a decision never applies to figures that came in since."""
    with as_tso() as batch:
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
