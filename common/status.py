"""The status of a station, or of anything else with a due date."""

from enum import StrEnum

from common.messages import Message, say


class Status(StrEnum):
    """The statuses, from most to least pressing. An obligation is only ever overdue, due soon or ok."""

    OVERDUE = "overdue"
    INCOMPLETE = "incomplete"
    DUE_SOON = "due_soon"
    OK = "ok"
    EXEMPT = "exempt"
    CLOSED = "closed"


STATUSES: dict[str, Message] = {
    Status.OVERDUE: say("Overdue"),
    Status.INCOMPLETE: say("Incomplete"),
    Status.DUE_SOON: say("Due soon"),
    Status.OK: say("OK"),
    Status.EXEMPT: say("Exempt"),
    Status.CLOSED: say("Closed down"),
}
OBLIGATION_STATUSES: dict[str, Message] = {
    each: STATUSES[each] for each in (Status.OVERDUE, Status.DUE_SOON, Status.OK)
}
