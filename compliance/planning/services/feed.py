"""Writes to calendar links."""

import secrets

from accounts.models import User
from accounts.services.tokens import token_digest
from common.faults import Refused
from common.messages import say
from compliance.planning.columns import FEED_CONTENT
from compliance.planning.models import CalendarLink
from compliance.planning.services.plans import require_active
from core.writing import Batch


def renew_calendar_link(batch: Batch, content: str, language: str) -> str:
    """Replace the viewer's calendar link and return its secret, which is not stored."""
    if content not in FEED_CONTENT.labels:
        raise Refused.because(say("Choose what the calendar shows."), "content")
    revoke_calendar_link(batch)
    secret, user = secrets.token_urlsafe(32), User.objects.get(pk=batch.viewer.user_id or 0)
    fields = {"user": user, "digest": token_digest(secret), "content": content, "language": language}
    require_active(batch, user)
    batch.save(CalendarLink, None, fields)
    return secret


def revoke_calendar_link(batch: Batch) -> None:
    for link in CalendarLink.objects.filter(user=batch.viewer.user_id or 0):
        batch.delete(link)
