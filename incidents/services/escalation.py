"""Telling a party again, and more of its people, until it has acknowledged."""

import logging
from datetime import datetime, timedelta

from django.conf import settings
from django.utils import timezone

from core.notifications.outbox import withdraw
from core.scope import unscoped
from incidents.models import Link, Part
from incidents.services import alerts
from incidents.services.editor import edit_incident

log = logging.getLogger(__name__)


def interval() -> timedelta:
    return timedelta(minutes=settings.ESCALATION_MINUTES)


def escalate_due() -> int:
    """Send one round to each party that is due one, and return how many. If none is due, it only reads."""
    rounds = 0
    with unscoped():
        now = timezone.now()
        due = Part.objects.filter(acknowledged_at=None, told_at__lte=now - interval())
        for incident_id in sorted(set(due.values_list("incident", flat=True))):
            try:
                rounds += _escalate(incident_id)
            except Exception:  # it stays due, and must not hold up the others
                log.exception("Incident %s could not be escalated.", incident_id)
        _tidy_up(now)
    return rounds


def _escalate(incident_id: int) -> int:
    with edit_incident(incident_id) as editor:
        # An acknowledgement or another worker may have come first.
        due = [part for part in editor.parts if not part.acknowledged_at and part.told_at <= editor.now - interval()]
        alerts.alert(editor, due)
    return len(due)


def _tidy_up(now: datetime) -> None:
    # A repeat that was being sent at the acknowledgement is waiting again if that attempt failed.
    if repeats := list(alerts.obsolete_repeats().values_list("message", flat=True)):
        withdraw(repeats)
    if (expired := Link.objects.filter(expires_at__lte=now)).exists():
        expired.delete()
