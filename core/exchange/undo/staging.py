"""Puts a plan's edits on a batch."""

from collections import defaultdict
from collections.abc import Collection
from itertools import islice
from typing import Any

from common.faults import Stale
from core.database import chunks, filter_in
from core.exchange.undo.journal import fields_of
from core.exchange.undo.plan import Plan
from core.exchange.undo.survey import goes_along
from core.removal import relations_to
from core.writing import Batch


class _Rows:
    """Loads rows with all that they refer to, each once. So labels and listeners need no query per row."""

    def __init__(self) -> None:
        self.known: defaultdict[Any, dict[int, Any]] = defaultdict(dict)

    def load(self, model: Any, ids: Collection[Any]) -> dict[int, Any]:
        known = self.known[model]
        wanted = {pk for pk in ids if pk is not None and pk not in known}
        if len(fresh := filter_in(model._base_manager.all(), "pk", wanted)) != len(wanted):
            raise Stale
        known.update((row.pk, row) for row in fresh)
        for field in (each for each in model._meta.concrete_fields if each.is_relation and fresh):
            keys = [getattr(row, field.attname) for row in fresh]
            targets = self.load(field.related_model, keys)
            for row, key in zip(fresh, keys, strict=True):
                if key is not None:
                    setattr(row, field.name, targets[key])
        return known

    def with_targets(self, model: Any, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Replace the ids of the foreign keys in these values by their rows."""
        targets = {
            name: self.load(field.related_model, [values.get(name) for values in rows])
            for name, field in fields_of(model).items()
            if field.is_relation
        }
        return [{name: targets[name].get(x) if name in targets else x for name, x in row.items()} for row in rows]


def stage_edits(batch: Batch, plan: Plan, most: int | None = None) -> None:
    """Stage the plan's edits, or the `most` first of each kind."""
    rows = _Rows()
    removed, restored, returned = (
        {model: dict(islice(own.items(), most)) for model, own in kind.items()} for kind in plan.steps[:3]
    )
    for model, own in returned.items():
        for pk, values in zip(own, rows.with_targets(model, [each.values for each in own.values()]), strict=True):
            # It gets its own id again, by which the journals of earlier loads know it.
            rows.known[model][pk] = row = batch.save(model, None, values)
            row.pk, row.version = pk, own[pk].version + 1
    for model, own in restored.items():
        stored = rows.load(model, own)
        for pk, values in zip(own, rows.with_targets(model, [each.values for each in own.values()]), strict=True):
            batch.save(model, stored[pk], values)
    for model, own in removed.items():
        stored = rows.load(model, own)
        for pk in own:
            batch.delete(stored[pk])


def delete_derived(plan: Plan) -> None:
    """Delete the rows that go with the removed ones. The listeners rebuild those of whatever remains."""
    for model, ids in plan.removed.items():
        for relation in (each for each in relations_to(model) if goes_along(plan.policy, each)):
            for some in chunks(ids):
                relation.related_model._base_manager.filter(**{f"{relation.field.name}__in": some}).delete()
