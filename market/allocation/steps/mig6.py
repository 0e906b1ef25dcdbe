"""MIG 6's process (5.3.6, 5.6) and version numbers (5.3.7). A rule's news is the decision that the DSOs are sent."""

from common.messages import say
from market.allocation.steps.machine import Event, Machine, OutOfTurn, Rule, State, Step, numbers_of, require_higher

RULES = {
    (Step.ALLOCATION, Event.ALLOCATION): Rule(Step.ICF_DAI, everyone=True),
    (Step.ICF_DAI, Event.ALLOCATION): Rule(Step.ICF_DAI),
    (Step.ICF_DAI, Event.CALCULATED): Rule(Step.DECISION),
    (Step.DECISION, Event.ALLOCATION): Rule(Step.ICF_DAI),
    (Step.DECISION, Event.ACCEPT): Rule(Step.NOTIFICATION, "accepted"),
    (Step.DECISION, Event.REJECT): Rule(Step.ALLOCATION, "rejected"),
    (Step.NOTIFICATION, Event.AGREE): Rule(Step.PUBLISHED, "published", everyone=True),
    (Step.NOTIFICATION, Event.DISAGREE): Rule(Step.ALLOCATION, "publication refused"),
    (Step.NOTIFICATION, Event.REJECT): Rule(Step.ALLOCATION, "rejected"),
    (Step.PUBLISHED, Event.RERUN): Rule(Step.ALLOCATION, "re-run"),
    (Step.ALLOCATION, Event.NO_RUN): Rule(Step.NO_RUN, "no run"),
    (Step.ICF_DAI, Event.NO_RUN): Rule(Step.NO_RUN, "no run"),
    (Step.NO_RUN, Event.RERUN): Rule(Step.ALLOCATION, "re-run"),
}


def _special_objection(state: State, event: Event, dso: int | None) -> OutOfTurn | None:
    if state.step is Step.NOTIFICATION and dso in state.done and event in (Event.ALLOCATION, Event.DISAGREE):
        message = say("You have agreed to publication. Ask the TSO to reject the allocation.")
        return OutOfTurn(message, "2.7.3" if event is Event.ALLOCATION else "2.6")
    if event is Event.ALLOCATION and state.step is Step.NOTIFICATION:
        return OutOfTurn(say("The allocation has been accepted. To change it, refuse its publication first."), "2.7.2")
    if event is Event.ALLOCATION and state.step is Step.PUBLISHED:
        return OutOfTurn(say("The allocation has been published. Ask the TSO for a re-run."), "2.7.4")
    if event is Event.ALLOCATION and state.step is Step.NO_RUN:
        return OutOfTurn(say("This month is not run. Ask the TSO for a re-run."), "2.7.4")
    if event is Event.NO_RUN and state.icfdai:
        return OutOfTurn(say("This month has an ICF-DAI, so it has been run."), "2.6")
    return None


MACHINE = Machine(Step.ALLOCATION, RULES, _special_objection)


def market_version(publications: int) -> str:
    return f"{publications}.0.0.0"


def check_allocation(state: State, version: str, last: str) -> None:
    market, sent, *rest = numbers_of(version)
    if market != state.published or not sent or any(rest):
        message = say(
            "Version {version} does not fit: it must be {market}.n.0.0, with n from 1.",
            version=version,
            market=state.published,
        )
        raise OutOfTurn(message, "2.5.1")
    require_higher(version, last)


def check_notification(state: State, version: str, last: str) -> None:
    """Check that the notification names the allocation: by its sent version, or by the one it gets on the market."""
    if version not in (last, market_version(state.published + 1)):
        message = say("The accepted allocation has version {last}, not {given}.", last=last, given=version)
        raise OutOfTurn(message, "2.5.1")
