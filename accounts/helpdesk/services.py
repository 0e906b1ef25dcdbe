"""Writes to closing days, the help desk's details and announcements. Only the admin may make them."""

from datetime import timedelta
from typing import Any

from accounts.helpdesk import columns
from accounts.helpdesk.models import Announcement, ClosingDay, Desk
from accounts.helpdesk.queries import working_days
from common.dates import require_in_order
from common.faults import Forbidden, Refused
from common.messages import say
from common.types import Values
from core.models import Shared
from core.notifications import outbox
from core.notifications.models import Outgoing
from core.writing import Batch

LONGEST_CLOSING_DAYS = 62
_TEXTS = [column.name for column in columns.TEXTS]
_IN_MAIL = {"kind", "starts_at", "ends_at", *_TEXTS}


def require_admin(batch: Batch) -> None:
    if not batch.viewer.is_admin:
        raise Forbidden.because(say("Only the TSO’s admin may do this."))


def save_closing_day(batch: Batch, day: ClosingDay | None, values: Values) -> ClosingDay:
    require_admin(batch)
    return batch.save(ClosingDay, day, dict(values))


def close_period(batch: Batch, values: Values) -> None:
    """Make each working day from `date` up to and including `last_date` a closing day."""
    require_admin(batch)
    first, last = values["date"], values.get("last_date") or values["date"]
    require_in_order(first, last, "last_date")
    length = (last - first).days + 1
    if length > LONGEST_CLOSING_DAYS:
        raise Refused.because(say("Enter at most {limit} days at once.", limit=LONGEST_CLOSING_DAYS), "last_date")
    days = list(filter(working_days().is_working, (first + timedelta(n) for n in range(length))))
    if not days:
        raise Refused.because(say("The help desk is closed then already."), "date")
    for day in days:
        batch.save(ClosingDay, None, {"date": day, "reason": values.get("reason", "")})


def save_desk(batch: Batch, values: Values) -> Desk:
    require_admin(batch)
    return batch.save(Desk, Desk.objects.first(), _private_unless_marked(values))


def save_announcement(batch: Batch, announcement: Announcement | None, values: Values) -> Announcement:
    require_admin(batch)
    fields = _private_unless_marked(values)
    stored: dict[str, Any] = {column.name: getattr(announcement, column.name, None) for column in columns.ANNOUNCEMENT}
    after = stored | fields
    if after["ends_at"] <= after["starts_at"]:
        raise Refused.because(say("It must end after it starts."), "ends_at")
    if not any(after[name] for name in _TEXTS):
        raise Refused.because(say("Write the text in at least one language."), _TEXTS[0])
    ahead = columns.DEFAULT_DAYS_AHEAD if after["days_ahead"] is None else after["days_ahead"]
    fields |= {"days_ahead": ahead, "banner_from": after["starts_at"] - timedelta(ahead)}
    if announcement and batch.differing(announcement, fields) & _IN_MAIL:
        fields["mailed_at"] = None
        _withdraw_mail(batch, announcement)
    return batch.save(Announcement, announcement, fields)


def remove(batch: Batch, row: Shared) -> None:
    require_admin(batch)
    if isinstance(row, Announcement):
        _withdraw_mail(batch, row)
    batch.delete(row)


def _private_unless_marked(values: Values) -> dict[str, Any]:
    return {name: bool(value) if name == "is_public" else value for name, value in values.items()}


def _withdraw_mail(batch: Batch, announcement: Announcement) -> None:
    topic = announcement.audit_topic
    batch.after_write(lambda: outbox.withdraw(Outgoing.objects.filter(topic=topic).values_list("pk", flat=True)))
