"""Defines the items that apps provide for the daily reminders."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from common.messages import Message
from core.hooks import HOOKS
from core.notifications.emails import Recipient

# A number of days ahead that means: remind as soon as there is something to do.
AT_ONCE = 99_999


@dataclass(frozen=True, slots=True)
class DueItem:
    """One piece of work to remind people of.

    `key` stays the same when the due date changes. `recipients` are those for the day of the run.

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
    """Return the latest reminder stage that has begun on `day`, or None.

    Up to the due date, a stage is the negative of its days ahead. After it, a stage is the number of the week.
    """
    if (left := (due - day).days) < 0:
        return (6 - left) // 7
    return max((-days for days in days_ahead if days >= left), default=None)


def items_on(day: date) -> Iterator[DueItem]:
    return (item for provider in HOOKS["reminders"] for item in provider(day))
