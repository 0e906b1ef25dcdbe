"""Writes and reads the journal of a load: each row as the load left it, and the values that it replaced.

A part names its own fields, so it can still be read after a migration has added or dropped one.
"""

import json
import zlib
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.apps import apps
from django.db import models

from common.messages import Message
from common.rough_dates import from_written, with_precision, written
from core.audit.models import Action, AuditEntry
from core.database import chunks
from core.edits import Edit
from core.exchange.models import InboxFile, Journal, JournalPart
from core.exchange.undo.policy import undoable
from core.fields import message_text
from core.models import Tracked
from core.rough_dates import SUFFIX
from core.scope import unscoped
from core.writing import Batch

ROWS_PER_PART = 2_000


@dataclass(frozen=True, slots=True)
class Load:
    edits: list[Edit]
    side_effects: dict[str, Any]


@dataclass(frozen=True, slots=True)
class Part:
    """An unpacked `JournalPart`. Its values are as JSON has them, and a foreign key is an id.

    Each of the `rows` starts with the id and the version, and goes on with the `fields`. For changed rows, `old` has
    the replaced values by field, in the same order.
    """

    model: type[Tracked]
    action: str
    fields: list[str]
    rows: list[list[Any]]
    old: list[dict[str, Any]]


def commit_load(file_type: str, batch: Batch) -> Load | None:
    """Commit a file's batch. Pass the result to `keep` in the same transaction, once the file has its row."""
    if (policy := undoable(file_type)) is None:
        batch.commit()
        return None
    return Load(batch.edits, policy.commit(batch))


def keep(file: InboxFile, load: Load | None) -> None:
    if load is None:
        return
    groups = defaultdict(list)
    for edit in load.edits:
        groups[type(edit.instance), edit.action].append(edit)
    last_entry = AuditEntry._base_manager.aggregate(last=models.Max("pk"))["last"]
    with unscoped():
        journal = Journal.objects.create(file=file, last_entry=last_entry, side_effects=load.side_effects)
        for (model, action), edits in groups.items():
            for some in chunks(edits, ROWS_PER_PART):
                packed = zlib.compress(_as_json(_content(model, action, some)).encode(), level=1)
                journal.parts.create(subject_type=model._meta.label_lower, action=action, packed=packed)


def _content(model: type[Tracked], action: str, edits: list[Edit]) -> dict[str, Any]:
    fields = fields_of(model)
    if action == Action.DELETE:
        columns = ["pk", "version", *(field.attname for field in fields.values())]
        rows: list[Sequence[Any]] = [[getattr(edit.instance, name) for name in columns] for edit in edits]
    else:
        # Read back, because listeners have written since, and so that the values compare with those read later.
        stored = _stored(model, [edit.instance.pk for edit in edits])
        rows = [stored[edit.instance.pk] for edit in edits]
    names = {field.attname: name for name, field in fields.items()}
    changed = edits if action == Action.CHANGE else []
    old = [{names.get(name, name): value for name, value in edit.old.items()} for edit in changed]
    return {"fields": list(fields), "rows": rows, "old": old}


def parts_of(journal: Journal) -> Iterator[Part]:
    parts = JournalPart._base_manager.filter(journal=journal).order_by("pk")
    for pk in list(parts.values_list("pk", flat=True)):
        yield from map(_unpacked, parts.filter(pk=pk))


def _unpacked(part: JournalPart) -> Part:
    return Part(apps.get_model(part.subject_type), part.action, **json.loads(zlib.decompress(part.packed)))


def erase(model: type[Tracked], ids: Collection[int]) -> None:
    """Empty each journal that holds one of these rows. Its file can then no longer be undone. Run it unscoped."""
    parts = JournalPart.objects.filter(subject_type=model._meta.label_lower)
    journals = {part.journal_id for part in parts if any(row[0] in ids for row in _unpacked(part).rows)}
    JournalPart.objects.filter(journal__in=journals).delete()
    Journal.objects.filter(pk__in=journals).update(is_erased=True)


def fields_of(model: type[Tracked]) -> dict[str, Any]:
    return {each.name: each for each in model._meta.concrete_fields if not each.primary_key and each.name != "version"}


def values_now(model: type[Tracked], ids: list[int]) -> dict[int, dict[str, Any]]:
    """Return the stored values of these rows by id, in the journal's form."""
    rows, names = as_kept(list(_stored(model, ids).values())), list(fields_of(model))
    return {row[0]: named_values(names, row) for row in rows}


def named_values(fields: list[str], row: list[Any]) -> dict[str, Any]:
    """Return a row's values by field. A date and its precision are one value, as among the replaced ones."""
    values = dict(zip(fields, row[2:], strict=True))
    for name in (name for name in fields if name + SUFFIX in fields):
        precision = values.pop(name + SUFFIX)
        values[name] = values[name] and written(with_precision(from_written(values[name]), precision))
    return values


def as_kept(value: Any) -> Any:
    return json.loads(_as_json(value))


def _stored(model: type[Tracked], ids: list[int]) -> dict[int, Sequence[Any]]:
    return {
        row[0]: row for row in model._base_manager.filter(pk__in=ids).values_list("pk", "version", *fields_of(model))
    }


def _plain(value: Any) -> Any:
    """Convert a value that JSON lacks to what the field's `to_python` reads."""
    if isinstance(value, date):
        return written(value)
    if isinstance(value, models.Model):
        return value.pk
    return message_text(value) if isinstance(value, Message) else str(value)


_as_json = json.JSONEncoder(separators=(",", ":"), default=_plain).encode
