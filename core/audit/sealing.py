"""Chains the committed entries with hashes. One task does this, so writers neither fork the chain nor wait."""

import hashlib
from collections.abc import Iterator
from datetime import UTC
from operator import itemgetter
from typing import Any

from django.db import transaction

from common.text import canonical
from core.audit import tallies
from core.audit.heads import note_head
from core.audit.models import AuditEntry, PersonalValue
from core.audit.recording import CONTENT, personal_digest
from core.database import advisory_lock, update_rows
from core.priority import last_priority_request, pause_for_priority
from core.scope import unscoped

_PER_TRANSACTION = 2_000
_TALLY_KEY = itemgetter(*map(("id", *CONTENT).index, tallies.KEY))


def seal_of(previous: str, sequence: int, content: tuple[Any, ...]) -> str:
    at, *rest = content
    text = canonical([previous, sequence, at.astimezone(UTC).isoformat(timespec="microseconds"), *rest])
    return hashlib.sha256(text.encode()).hexdigest()


def seal_waiting() -> int:
    """Seal the entries that have no seal yet, and return their number."""
    count, asked = 0, last_priority_request()
    with unscoped():
        waiting = AuditEntry.objects.filter(sequence=None).order_by("id")
        while waiting.exists():
            asked = pause_for_priority(asked)
            with transaction.atomic():
                advisory_lock(tallies.SEALER_LOCK)
                last = AuditEntry.objects.exclude(sequence=None).order_by("-sequence").values_list("sequence", "seal")
                sequence, seal = last.first() or (None, "")
                rows, entries = [], list(waiting.values_list("id", *CONTENT)[:_PER_TRANSACTION])
                for pk, *content in entries:
                    sequence = (sequence or 0) + 1
                    seal = seal_of(seal, sequence, tuple(content))
                    rows.append((sequence, seal, pk))
                update_rows(AuditEntry, ("sequence", "seal"), rows)
                tallies.add(list(map(_TALLY_KEY, entries)))
                count += len(rows)
    transaction.on_commit(note_head)
    return count


def breaks_in_chain() -> Iterator[str]:
    with unscoped():
        entries = (
            AuditEntry.objects.exclude(sequence=None).order_by("sequence").values_list("sequence", "seal", *CONTENT)
        )
        personal = PersonalValue.objects.values_list("digest", "salt", "value")
    expected, previous = 1, ""
    for sequence, seal, *content in entries.iterator():
        if sequence != expected:
            yield f"Audit entries {expected} to {sequence - 1} are missing."
        elif seal != seal_of(previous, sequence, tuple(content)):
            yield f"Audit entry {sequence} was altered."
        expected, previous = sequence + 1, seal
    for digest, salt, value in personal.iterator():
        if digest != personal_digest(salt, value):
            yield f"The personal value {digest} was altered."
