"""What the two editions share: the names of steps and events, and how a table of rules moves a month."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from common.faults import BadValue
from common.messages import Message, say


class Step(StrEnum):
    """A month's step, named after what it waits for. `ICF_DAI` and `GRF` last only while the infeed is not ready."""

    KCF = "kcf"
    ALLOCATION = "allocation"
    ICF_DAI = "icf_dai"
    FEEDBACK = "feedback"
    GRF = "grf"
    CONFIRM_ACCEPT = "confirm_accept"
    ACCEPTED = "accepted"
    CONFIRM_CLOSE = "confirm_close"
    CLOSED = "closed"
    DECISION = "decision"
    NOTIFICATION = "notification"
    PUBLISHED = "published"
    NO_RUN = "no_run"

    @property
    def label(self) -> Message:
        return _STEP_LABELS[self]


class Event(StrEnum):
    ALLOCATION = "allocation"
    CALCULATED = "calculated"
    KCF_SENT = "kcf_sent"
    RECALCULATE_GRF = "RecalculateGRF"
    ACCEPT_ALLOC = "AcceptAlloc"
    CANCEL_ACCEPT = "CancelAccept"
    CLOSE_ALLOC = "CloseAlloc"
    CONFIRM_ACCEPT = "confirm_accept"
    CONFIRM_CLOSE = "confirm_close"
    NEW_GRF = "new_grf"
    REOPEN = "reopen"
    ACCEPT = "accept"
    REJECT = "reject"
    AGREE = "agree"
    DISAGREE = "disagree"
    RERUN = "rerun"
    NO_RUN = "no_run"

    @property
    def label(self) -> Message:
        return _EVENT_LABELS[self]


FEEDBACK = (Event.RECALCULATE_GRF, Event.ACCEPT_ALLOC, Event.CANCEL_ACCEPT, Event.CLOSE_ALLOC)
NOTIFICATIONS = (Event.AGREE, Event.DISAGREE)
DECISIONS = (
    *(Event.CONFIRM_ACCEPT, Event.CONFIRM_CLOSE, Event.NEW_GRF, Event.REOPEN),
    *(Event.ACCEPT, Event.REJECT, Event.RERUN, Event.NO_RUN),
)
# The events by which a party approves the current allocations.
APPROVALS = (
    Event.ACCEPT_ALLOC,
    Event.CLOSE_ALLOC,
    Event.CONFIRM_ACCEPT,
    Event.CONFIRM_CLOSE,
    Event.ACCEPT,
    Event.AGREE,
)

DSO_STEPS = (Step.ALLOCATION, Step.FEEDBACK, Step.ACCEPTED, Step.NOTIFICATION)
CALCULATING = (Step.ICF_DAI, Step.GRF)
SETTLED = (Step.CLOSED, Step.PUBLISHED)
FINISHED = (*SETTLED, Step.NO_RUN)

_STEP_LABELS = {
    Step.KCF: say("Waiting for the KCF"),
    Step.ALLOCATION: say("Waiting for allocations"),
    Step.ICF_DAI: say("ICF-DAI waits for the infeed"),
    Step.FEEDBACK: say("Waiting for feedback"),
    Step.GRF: say("GRF waits for the infeed"),
    Step.CONFIRM_ACCEPT: say("Accepted by all DSOs"),
    Step.ACCEPTED: say("Accepted"),
    Step.CONFIRM_CLOSE: say("Closed by all DSOs"),
    Step.CLOSED: say("Closed"),
    Step.DECISION: say("Waiting for the TSO’s decision"),
    Step.NOTIFICATION: say("Waiting for notifications"),
    Step.PUBLISHED: say("Published"),
    Step.NO_RUN: say("Not run"),
}
_EVENT_LABELS = {
    Event.ALLOCATION: say("Send the allocation"),
    Event.CALCULATED: say("Calculate"),
    Event.KCF_SENT: say("Send the KCF"),
    Event.RECALCULATE_GRF: say("Ask for a new GRF"),
    Event.ACCEPT_ALLOC: say("Accept the allocation"),
    Event.CANCEL_ACCEPT: say("Cancel the acceptance"),
    Event.CLOSE_ALLOC: say("Close the allocation"),
    Event.CONFIRM_ACCEPT: say("Confirm the acceptance"),
    Event.CONFIRM_CLOSE: say("Confirm the closing"),
    Event.NEW_GRF: say("Calculate a new GRF"),
    Event.REOPEN: say("Reopen the month"),
    Event.ACCEPT: say("Accept the allocation"),
    Event.REJECT: say("Reject the allocation"),
    Event.AGREE: say("Agree to publication"),
    Event.DISAGREE: say("Refuse publication"),
    Event.RERUN: say("Start a re-run"),
    Event.NO_RUN: say("Do not run this month (NoRun)"),
}


@dataclass(frozen=True, slots=True)
class State:
    """The state of a month.

    `done` holds the DSOs that have answered this step. `published` counts MIG 6's publications.
    """

    step: Step
    dsos: frozenset[int]
    done: frozenset[int] = frozenset()
    grf: int = 0
    icfdai: int = 0
    published: int = 0


class Rule(NamedTuple):
    """A transition.

    With `everyone`, it happens when the last DSO has answered. `news` is what the DSOs are then told.
    """

    to: Step
    news: str = ""
    everyone: bool = False


class Move(NamedTuple):
    """The result of an event. `rule` is None while the month still waits for other DSOs."""

    state: State
    rule: Rule | None


class OutOfTurn(BadValue):
    """An event that the month's state does not allow. `code` is from the contract's list of faults."""


@dataclass(frozen=True)
class Machine:
    """An edition's table of rules. `special_objection` gives any specific reason to refuse an event."""

    first: Step
    rules: Mapping[tuple[Step, Event], Rule]
    special_objection: Callable[[State, Event, int | None], OutOfTurn | None]

    def objection(self, state: State, event: Event, dso: int | None = None) -> OutOfTurn | None:
        if found := self.special_objection(state, event, dso):
            return found
        rule = self.rules.get((state.step, event))
        if event is Event.ALLOCATION:
            message = say("No allocation is taken at this step: {step}.", step=state.step.label)
            return None if rule else OutOfTurn(message, "2.7")
        if rule is None:
            message = say("“{action}” is not possible at this step: {step}.", action=event.label, step=state.step.label)
            return OutOfTurn(message, "2.2.2" if state.step in FINISHED else "2.6")
        if rule.everyone and dso in state.done:
            return OutOfTurn(say("You have answered this already."), "2.6")
        return None

    def move(self, state: State, event: Event, dso: int | None = None) -> Move:
        if objection := self.objection(state, event, dso):
            raise objection
        rule = self.rules[state.step, event]
        if rule.everyone and dso is not None and not state.dsos <= state.done | {dso}:
            return Move(replace(state, done=state.done | {dso}), None)
        return Move(_counted(replace(state, step=rule.to, done=frozenset()), state.step, event), rule)


def _counted(state: State, left: Step, event: Event) -> State:
    if event is Event.CALCULATED and left is Step.GRF:
        return replace(state, grf=state.grf + 1, icfdai=0)
    if event is Event.CALCULATED:
        return replace(state, icfdai=state.icfdai + 1)
    return replace(state, published=state.published + 1) if state.step is Step.PUBLISHED else state


def numbers_of(version: str) -> tuple[int, ...]:
    return tuple(map(int, version.split("."))) if version else ()


def require_higher(version: str, last: str) -> None:
    if numbers_of(version) <= numbers_of(last):
        message = say("Version {version} is not higher than your last, {last}.", version=version, last=last)
        raise OutOfTurn(message, "2.5.1")
