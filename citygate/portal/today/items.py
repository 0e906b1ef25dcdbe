"""One row of the list."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum

from common.dates import today
from common.messages import Message, say
from core.scope import current_viewer
from core.ui.rows import Row

OPEN = say("Open it")
WEEK = timedelta(7)


class Urgency(StrEnum):
    """From most to least pressing. What is `GOING_ON` asks nothing of the viewer."""

    NOW = "now"
    TODAY = "today"
    THIS_WEEK = "this_week"
    WHEN_YOU_CAN = "when_you_can"
    GOING_ON = "going_on"


HEADINGS = {
    Urgency.NOW: say("Right now"),
    Urgency.TODAY: say("Today"),
    Urgency.THIS_WEEK: say("Within a week"),
    Urgency.WHEN_YOU_CAN: say("When you can"),
    Urgency.GOING_ON: say("Good to know"),
}


@dataclass(frozen=True)
class Item:
    """`action` is the label of the button that leads to `page`. `badge` has a status's CSS class and its word.

    The first item with a `shortcut` also gets a button with that label above the list, where a phone shows it at once.
    An item with `more` stands for that many which are not shown. Its page lists all of its kind.
    """

    urgency: Urgency
    what: Message
    page: str
    action: Message = OPEN
    where: str = ""
    by: date | None = None
    badge: tuple[str, Message] | None = None
    shortcut: Message | None = None
    more: int = 0


def urgency_of(deadline: date | None) -> Urgency:
    if deadline is None or deadline > today() + WEEK:
        return Urgency.WHEN_YOU_CAN
    return Urgency.TODAY if deadline <= today() else Urgency.THIS_WEEK


def if_writer(action: Message) -> Message:
    """Name the action for those who can take it. A reader only opens its page."""
    return action if current_viewer().can_write else OPEN


def station_of(row: Row) -> str:
    return f"{row['station']} {row['name']}".strip()


def folded(first: Sequence[Item], total: int, page: str) -> Iterator[Item]:
    """Yield the first items of a kind, and one for the rest, which leads to the list of all `total`."""
    yield from first
    if first and (more := total - len(first)) > 0:
        rest, everything = say("and {number} more", number=Decimal(more)), say("All {number}", number=Decimal(total))
        yield Item(first[-1].urgency, rest, page, everything, more=more)
