"""Decides whether somebody must telephone, because messages have not left.

This runs when a page is read, so it works even when no worker does.
"""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from django.utils import timezone

from common.messages import Message, say
from core.notifications.models import State

UNDER_WAY = (State.WAITING, State.SENDING)
# How long an urgent message, and any other, may be under way. A page that refreshes itself warns within a minute.
PATIENCE = {True: timedelta(seconds=30), False: timedelta(hours=1)}


class Progress(NamedTuple):
    """The fields of an `Outgoing` that show how far it is."""

    state: str
    urgent: bool
    created_at: datetime
    sent_at: datetime | None


def alarm(messages: Iterable[Progress], party: str) -> Message | None:
    """Return a warning if these messages, to one party about one matter, have not left.

    One message that is sent makes up for all that were queued before it left.
    """
    messages, now = list(messages), timezone.now()
    last_sent = max((each.sent_at or each.created_at for each in messages if each.state == State.SENT), default=None)
    unsent = [each for each in messages if last_sent is None or each.created_at > last_sent]
    states = {each.state for each in unsent} - {State.SENT}
    if not states:
        return None
    if not states.isdisjoint(UNDER_WAY):
        if all(now - each.created_at < PATIENCE[each.urgent] for each in unsent):
            return None
        return say("The messages to {party} have not left. Telephone them now.", party=party)
    if State.FILED in states:
        return say(
            "Nothing was sent to {party}, as no mail server or SMS gateway is set. Telephone them now.", party=party
        )
    return say("Every message to {party} has failed. Telephone them now.", party=party)
