"""The outbox as rows."""

from django.db.models import Count, Q

from common.messages import say
from notifications.models import Attempt, Medium, Outgoing, Purpose, State
from ui.rows import Row, Source, same
from ui.selection import Filter

STATES, MEDIA, PURPOSES = dict(State.choices), dict(Medium.choices), dict(Purpose.choices)

MESSAGE_ROWS = Source(
    Outgoing,
    same("id", "created_at", "purpose", "medium", "urgent", "name", "address", "subject")
    | same("state", "tries", "due_at", "sent_at", "cause")
    | {"party": "party__code"},
    order=("-id",),
)
ATTEMPT_ROWS = Source(Attempt, same("at", "outcome", "cause"), order=("-id",))
FILTERS = (
    Filter("state", say("Status"), choices=STATES),
    Filter("purpose", say("About"), choices=PURPOSES),
    Filter("medium", say("Through"), choices=MEDIA),
)
SEARCH = ("name", "address", "subject")


def stuck() -> Row:
    """The numbers of messages that have `failed`, and that are `deferred` after an attempt."""
    return Outgoing.objects.filter(state__in=(State.FAILED, State.WAITING)).aggregate(
        failed=Count("pk", filter=Q(state=State.FAILED)),
        deferred=Count("pk", filter=Q(state=State.WAITING) & ~Q(cause="")),
    )
