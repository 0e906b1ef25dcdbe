"""The states of a series run."""

from enum import StrEnum

from common.messages import Message, say
from core.ui.cells import url


class State(StrEnum):
    OFFERED = "offered"
    CHANGED = "changed"
    RECORDED = "recorded"
    DISMISSED = "dismissed"


STATES: dict[str, Message] = {
    State.OFFERED: say("Waiting"),
    State.CHANGED: say("Changed since it was confirmed"),
    State.RECORDED: say("On record"),
    State.DISMISSED: say("Dismissed"),
}
PENDING = (State.OFFERED.value, State.CHANGED.value)


def pending_runs(offered: int, changed: int) -> list[tuple[Message, str]]:
    """Return a message and a URL for each of the two counts that is not zero."""
    both = (
        (offered, say("Series runs for the TSO to confirm: {number}", number=offered), State.OFFERED),
        (changed, say("Confirmed series runs that later data has changed: {number}", number=changed), State.CHANGED),
    )
    return [(text, f"{url('series-runs')}?state={state}") for number, text, state in both if number]
