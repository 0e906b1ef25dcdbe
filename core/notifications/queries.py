"""Reads the outbox."""

from datetime import timedelta

from django.db.models import Count, Q
from django.utils import timezone

from common.messages import say
from core.notifications.models import Attempt, Medium, Outgoing, Purpose, State
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter

STATES, MEDIA, PURPOSES = dict(State.choices), dict(Medium.choices), dict(Purpose.choices)

MESSAGE_ROWS = RowSource(
    Outgoing,
    same("id", "created_at", "purpose", "medium", "urgent", "name", "address", "subject")
    | same("state", "tries", "due_at", "sent_at", "cause")
    | {"party": "party__code"},
    order=("-id",),
)
ATTEMPT_ROWS = RowSource(Attempt, same("at", "outcome", "cause"), order=("-id",))
FILTERS = (
    Filter("state", say("Status"), choices=STATES),
    Filter("purpose", say("About"), choices=PURPOSES),
    Filter("medium", say("Through"), choices=MEDIA),
)
# How long an urgent message, and any other, may wait before the health check reports a delay.
_LATE = {True: timedelta(minutes=1), False: timedelta(hours=1)}
SEARCH = ("name", "address", "subject")


def stuck() -> Row:
    """Count the messages that have `failed`, and those that are `deferred` after an attempt."""
    return Outgoing.objects.filter(state__in=(State.FAILED, State.WAITING)).aggregate(
        failed=Count("pk", filter=Q(state=State.FAILED)),
        deferred=Count("pk", filter=Q(state=State.WAITING) & ~Q(cause="")),
    )


def delivery_state() -> str:
    """Return `delayed`, `failed` or `ok`. A failure counts until the admin retries or withdraws the message."""
    now, unsent = timezone.now(), Outgoing.objects.filter(due_at__isnull=False)
    if any(unsent.filter(urgent=urgent, created_at__lte=now - wait).exists() for urgent, wait in _LATE.items()):
        return "delayed"
    return "failed" if Outgoing.objects.filter(state=State.FAILED).exists() else "ok"
