"""Inserts audit entries in the transaction of their change. `sealing` chains them later."""

import hashlib
import secrets
from collections import defaultdict
from collections.abc import Iterable

from django.db import connection
from django.utils import timezone

from common.text import canonical
from core.audit.models import AuditEntry, PersonalValue
from core.database import chunks, insert_rows
from core.edits import Edit
from core.models import Tracked
from core.scope import Viewer

# The columns of an entry, in the order in which they are inserted and hashed.
CONTENT = (
    *("at", "user_id", "user_party_id", "channel", "file"),
    *("action", "subject_type", "subject_id", "label", "topic", "party_id", "changes"),
)

Owners = dict[tuple[type[Tracked], int], int | None]


def owners_of(edits: Iterable[Edit]) -> Owners:
    """Find the party that each row belongs to. That party may read the row's entry."""
    ids = defaultdict(list)
    for edit in edits:
        ids[type(edit.instance)].append(edit.instance.pk)
    return {
        (model, pk): party_id
        for model, own in ids.items()
        if model.party_path
        for chunk in chunks(own)
        for pk, party_id in model.objects.filter(pk__in=chunk).values_list("id", model.party_path)
    }


def readers(before: Owners, after: Owners) -> Owners:
    """Decide which party reads each entry. If a row moves to another DSO, only the TSO may see both sides."""
    handed_over = {row: None for row, party in before.items() if party not in (None, after.get(row, party))}
    return before | after | handed_over


def record(viewer: Viewer, file: str, edits: list[Edit], owners: Owners) -> None:
    at = connection.ops.adapt_datetimefield_value(timezone.now())
    who = (at, viewer.user_id, viewer.party_id, str(viewer.channel), file)
    rows = []
    personal: list[PersonalValue] = []
    for edit in edits:
        row = edit.instance
        party_id = owners.get((type(row), row.pk))
        changes = edit.changes()
        for name in row.personal_fields & changes.keys():
            kept = [value and _set_aside(value, row, party_id) for value in changes[name]]
            changes[name] = [each and {"personal": each.digest} for each in kept]
            personal += filter(None, kept)
        what = (str(edit.action), row._meta.label_lower, row.pk, row.audit_label[:255], row.audit_topic, party_id)
        rows.append((*who, *what, canonical(changes), ""))
    PersonalValue.objects.bulk_create(personal, batch_size=1_000)
    insert_rows(AuditEntry, (*CONTENT, "seal"), rows)


def personal_digest(salt: str, value: str) -> str:
    return hashlib.sha256(f"{salt}:{value}".encode()).hexdigest()


def _set_aside(value: str, row: Tracked, party_id: int | None) -> PersonalValue:
    salt = secrets.token_hex(16)
    subject = {"subject_type": row._meta.label_lower, "subject_id": row.pk, "party_id": party_id}
    return PersonalValue(digest=personal_digest(salt, value), salt=salt, value=value, **subject)
