"""Whether the sender of a notice must telephone, because its latest messages were not sent."""

from collections import defaultdict
from datetime import datetime, timedelta

from django.db.models import Q
from django.utils import timezone

from core.database import chunks
from core.notifications.arrival import Progress, alarm
from core.notifications.models import Outgoing
from core.parties.columns import TSO
from core.parties.models import Party
from core.parties.sides import side_of
from core.scope import current_viewer, unscoped
from core.ui.rows import Row, same
from incidents.emails import unreachable
from operations.models import State

# What `add_alarms` reads of a notice.
PATHS = same("id", "sender", "state", "ends_at", "told_at", "stood_in", "confirmed_at", "answered_at", "dso_id")
# How long an unsent message still raises an alarm once its notice is over.
ALARM_PERIOD = timedelta(days=1)


def add_alarms(rows: list[Row]) -> None:
    """Give each notice an `alarm` that tells its sender to telephone, or None."""
    now, side = timezone.now(), side_of(current_viewer())
    watched = {f"notice:{row['id']}": row for row in rows if row["sender"] == side and _matters(row, now)}
    for row in rows:
        row["alarm"] = None
    if not watched:
        return
    messages = defaultdict(list)
    # The messages are in the addressee's scope, not the sender's. Only their progress is read.
    with unscoped():
        involved = Party.objects.filter(Q(role=TSO) | Q(pk__in={row["dso_id"] for row in watched.values()}))
        parties = {TSO if each.role == TSO else each.pk: each for each in involved}
        for topics in chunks(watched):
            outgoing = Outgoing.objects.filter(topic__in=topics).values_list("topic", "party", *Progress._fields)
            for topic, party, *progress in outgoing:
                messages[topic, party].append(Progress(*progress))
    for topic, row in watched.items():
        party = parties[row["dso_id"] if side == TSO else TSO]
        latest = [each for each in messages[topic, party.pk] if each.created_at >= row["told_at"]]
        row["alarm"] = unreachable(party.name) if row["stood_in"] else alarm(latest, party.name)


def _matters(row: Row, now: datetime) -> bool:
    """Return whether the notice's latest message is unanswered, and the notice is current or the message recent."""
    if not row["told_at"] or _is_answered(row):
        return False
    is_current = row["state"] == State.OPEN and (row["ends_at"] is None or row["ends_at"] > now)
    return bool(is_current or now - row["told_at"] < ALARM_PERIOD)


def is_untold(row: Row) -> bool:
    """Return whether the notice's latest message had nobody to go to, and no answer shows that it is known anyway."""
    return not row["told"] and not _is_answered(row)


def _is_answered(row: Row) -> bool:
    answered_at = row["confirmed_at"] or row["answered_at"]
    return bool(answered_at and answered_at >= (row["told_at"] or answered_at))
