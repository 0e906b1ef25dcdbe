"""Where apps say what is due, for the daily digest."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from common.messages import Message
from core.notifications.emails import Recipient

# As a number of days ahead: from the moment that there is something to do.
AT_ONCE = 99_999


@dataclass(frozen=True, slots=True)
class DueItem:
    """`key` stays the same when the due date changes. `recipients` are those for the day of the run.

    `title` names the place and the work, and `notes` give the reason and any plan. `path` is its page.
    """

    key: str
    due: date
    stage: int
    recipients: Sequence[Recipient]
    title: Message
    notes: Sequence[Message]
    path: str


def stage_on(day: date, due: date, days_ahead: Iterable[int]) -> int | None:
    """The latest stage that has begun: minus its days ahead or, once overdue, the number of the week."""
    if (left := (due - day).days) < 0:
        return (6 - left) // 7
    return max((-days for days in days_ahead if days >= left), default=None)


Provider = Callable[[date], Iterable[DueItem]]
_providers: list[Provider] = []


def register(provider: Provider) -> None:
    """It is called unscoped with the day of the run, and gives the items that have reached a stage."""
    if provider not in _providers:
        _providers.append(provider)


def items_on(day: date) -> Iterator[DueItem]:
    return (item for provider in _providers for item in provider(day))
