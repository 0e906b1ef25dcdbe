"""Describes what blocks an undo, as far as the current viewer may see it."""

import json
from collections.abc import Iterator
from typing import Any

from django.contrib.auth import get_user_model

from common.messages import Message
from core.audit.models import AuditEntry
from core.database import filter_in
from core.exchange.models import Journal
from core.exchange.undo.plan import Plan
from core.parties.models import Party
from core.scope import Channel, current_viewer
from core.ui.rows import Row

EXAMPLES = 5


def blockers_of(plan: Plan) -> tuple[list[Row], bool]:
    """Return the groups of blocking rows, and whether there are others. Those are neither named nor counted."""
    groups, has_hidden = [], False
    for (cause, model), rows in plan.blockers.items():
        seen = sorted(filter_in(model._default_manager.values_list("pk", flat=True), "pk", rows))
        has_hidden |= len(seen) < len(rows)
        if seen:
            groups.append(_group(plan, cause, model, seen))
    return groups, has_hidden


def _group(plan: Plan, cause: Message, model: Any, seen: list[int]) -> Row:
    examples = list(_examples(plan, model, {pk: plan.blockers[cause, model][pk] for pk in seen[:EXAMPLES]}))
    return {"cause": cause, "type": model._meta.label_lower, "count": len(seen), "examples": examples}


def _examples(plan: Plan, model: Any, faults: dict[int, frozenset[str]]) -> Iterator[Row]:
    later = AuditEntry.objects.filter(pk__gt=plan.journal.last_entry, subject_type=model._meta.label_lower)
    # Of each row, the last write that touched the fields at fault.
    entries = {
        entry.subject_id: entry
        for entry in later.filter(subject_id__in=faults).order_by("pk")
        if not faults[entry.subject_id] or faults[entry.subject_id] & json.loads(entry.changes).keys()
    }
    for row in model._default_manager.filter(pk__in=faults).order_by("pk"):
        about = {"id": row.pk, "label": str(row), "url": plan.policy.page_of(row), "changed": sorted(faults[row.pk])}
        yield about | dict.fromkeys(("at", "by", "file", "file_id")) | _origin(entries.get(row.pk))


def _origin(entry: AuditEntry | None) -> Row:
    """Say when a row was written. As in the audit trail, a DSO learns the person and the file only if its own."""
    if entry is None:
        return {}
    party = Party.objects.filter(pk=entry.user_party_id or 0).first()
    origin: Row = {"at": entry.at, "by": party.name if party else str(Channel(entry.channel).label)}
    if not current_viewer().acts_for(entry.user_party_id):
        return origin
    user: Any = get_user_model()._default_manager.filter(pk=entry.user_id or 0).first()
    loads = Journal.objects.filter(file__name=entry.file, last_entry__gte=entry.pk).order_by("last_entry")
    origin |= {"file": entry.file or None, "file_id": loads.values_list("file", flat=True).first()}
    return origin | ({"by": f"{user.name} ({origin['by']})"} if user else {})
