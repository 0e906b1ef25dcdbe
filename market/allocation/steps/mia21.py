"""MIA 2.1's process (5.3.7) and version numbers (5.3.8). A rule's news is the new state in a BROADCAST."""

from common.messages import say
from market.allocation.steps.machine import Event, Machine, OutOfTurn, Rule, State, Step, require_higher

_ALL_ALLOCATED = Rule(Step.ICF_DAI, "All Allocations Received")
_NEW_GRF = Rule(Step.GRF, "New GRF Requested")

RULES = {
    (Step.KCF, Event.KCF_SENT): Rule(Step.ALLOCATION),
    (Step.ALLOCATION, Event.ALLOCATION): _ALL_ALLOCATED._replace(everyone=True),
    (Step.ICF_DAI, Event.ALLOCATION): _ALL_ALLOCATED,
    (Step.ICF_DAI, Event.CALCULATED): Rule(Step.FEEDBACK),
    (Step.FEEDBACK, Event.ALLOCATION): _ALL_ALLOCATED,
    (Step.FEEDBACK, Event.RECALCULATE_GRF): _NEW_GRF,
    (Step.FEEDBACK, Event.ACCEPT_ALLOC): Rule(Step.CONFIRM_ACCEPT, "All AcceptAlloc Received", everyone=True),
    (Step.FEEDBACK, Event.NEW_GRF): _NEW_GRF,
    (Step.GRF, Event.CALCULATED): Rule(Step.ALLOCATION),
    (Step.CONFIRM_ACCEPT, Event.CONFIRM_ACCEPT): Rule(Step.ACCEPTED, "Accepted"),
    (Step.CONFIRM_ACCEPT, Event.NEW_GRF): _NEW_GRF,
    (Step.ACCEPTED, Event.CLOSE_ALLOC): Rule(Step.CONFIRM_CLOSE, "All CloseAlloc Received", everyone=True),
    (Step.ACCEPTED, Event.CANCEL_ACCEPT): _NEW_GRF,
    (Step.ACCEPTED, Event.NEW_GRF): _NEW_GRF,
    (Step.CONFIRM_CLOSE, Event.CONFIRM_CLOSE): Rule(Step.CLOSED, "Closed"),
    (Step.CONFIRM_CLOSE, Event.NEW_GRF): _NEW_GRF,
    (Step.CLOSED, Event.REOPEN): _NEW_GRF,
}

_HAS_CLOSED = say("You have sent CloseAlloc. Ask the TSO to reopen the allocation.")
_NO_ALLOCATION = {
    Step.GRF: (say("The next GRF is being calculated. Apply it, and then send the allocation."), "2.7.1"),
    Step.ACCEPTED: (say("The allocation has been accepted. To change it, send CancelAccept first."), "2.7.2"),
    Step.CONFIRM_CLOSE: (_HAS_CLOSED, "2.7.3"),
    Step.CLOSED: (say("The month is closed. Ask the TSO to reopen it."), "2.7.4"),
}


def _special_objection(state: State, event: Event, dso: int | None) -> OutOfTurn | None:
    has_closed = state.step is Step.ACCEPTED and dso in state.done
    if event is Event.ALLOCATION and state.step in _NO_ALLOCATION:
        return OutOfTurn(*_NO_ALLOCATION[Step.CONFIRM_CLOSE if has_closed else state.step])
    if event is Event.CANCEL_ACCEPT and has_closed:
        return OutOfTurn(_HAS_CLOSED, "2.6")
    if event is Event.ACCEPT_ALLOC and state.step is Step.FEEDBACK and not state.grf:
        return OutOfTurn(say("A bottom-up allocation cannot be accepted. Ask for a GRF first."), "2.6")
    return None


MACHINE = Machine(Step.KCF, RULES, _special_objection)


def check_allocation(state: State, grf: int, version: str, last: str) -> None:
    _require_grf(state, grf)
    require_higher(version, last)


def check_feedback(state: State, event: Event, grf: int, icfdai: int | None) -> None:
    """Check the feedback's versions. The ICF-DAI version is required only in an answer to an ICF-DAI."""
    _require_grf(state, grf)
    if icfdai != state.icfdai and (icfdai is not None or event in (Event.RECALCULATE_GRF, Event.ACCEPT_ALLOC)):
        raise OutOfTurn(say("The last ICF-DAI has version {last}.", last=state.icfdai), "2.5.3")


def _require_grf(state: State, grf: int) -> None:
    if grf != state.grf:
        raise OutOfTurn(say("The last GRF has version {last}, not {given}.", last=state.grf, given=grf), "2.5.2")
