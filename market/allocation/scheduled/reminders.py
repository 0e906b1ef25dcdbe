"""Reminds the TSO of scheduled messages that could not be sent, or were sent with gaps."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from django.db import models

from common.gas_time import GAS
from common.messages import say
from core.notifications.due import AT_ONCE, DueItem, stage_on
from core.notifications.emails import Recipient
from core.ui.cells import url
from core.ui.rows import Row
from market.allocation.models import Subject
from market.allocation.scheduled.queries import DISPATCHES, STATUSES, SUBJECTS, held_up

_LISTED = 10
_GAPS_TOLD_WITHIN = timedelta(7)


def due_items(day: date, tso: Sequence[Recipient]) -> Iterator[DueItem]:
    """Yield an item for each subject and month. A KCFD counts only when late, as its values come during the day."""
    recent = models.Q(status="incomplete", sent_at__gte=GAS.start(day - _GAPS_TOLD_WITHIN), due__lte=day)
    groups: defaultdict[tuple[str, str, str], list[Row]] = defaultdict(list)
    for row in reversed(DISPATCHES.rows(held_up(day) | recent)):
        groups[row["subject"], row["period"][:7], row["status"]].append(row)
    for (subject, month, status), rows in groups.items():
        due = rows[0]["due"]
        stage = -AT_ONCE if status == "incomplete" else stage_on(day, due, () if subject == Subject.KCFD else (0,))
        if stage is None:
            continue
        what = say("{label} ({unit})", label=SUBJECTS[subject], unit=month)
        notes = [say("{label}: {value}", label=row["to"], value=each) for row in rows for each in row["problems"]]
        title = say("{label}: {value}", label=STATUSES[status], value=what)
        path = f"{url('allocation-scheduled')}?subject={subject}&status={status}"
        yield DueItem(f"scheduled:{subject}:{month}:{status}", due, stage, tso, title, notes[:_LISTED], path)
