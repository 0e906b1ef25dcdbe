"""Entries for what happened without changing a row."""

from typing import Any

from django.utils import timezone

from common.text import canonical
from core.audit.models import Action, AuditEntry
from core.models import Tracked
from core.scope import Viewer, unscoped


def record_event(
    viewer: Viewer, action: Action, subject: Tracked, party_id: int | None, file: str = "", **details: Any
) -> None:
    """Write an entry that the TSO and the party `party_id` may read. The `details` must hold nothing personal."""
    with unscoped():
        AuditEntry.objects.create(
            at=timezone.now(),
            user_id=viewer.user_id,
            user_party_id=viewer.party_id,
            channel=viewer.channel,
            file=file[:255],
            action=action,
            subject_type=subject._meta.label_lower,
            subject_id=subject.pk or 0,
            label=subject.audit_label[:255] if subject.pk else "",
            topic=subject.audit_topic if subject.pk else "",
            party_id=party_id,
            changes=canonical({name: [None, value] for name, value in details.items()}),
        )
