"""Turns a batch's edits into SQL statements, in an order that the foreign keys and unique constraints allow."""

from collections.abc import Iterable
from graphlib import TopologicalSorter
from typing import Any

from django.db import IntegrityError

from common.faults import Refused, Stale
from core.audit.models import Action
from core.database import delete_rows
from core.edits import Edit
from core.models import Tracked
from core.rough_dates import precisions_for


def store_edits(by_model: dict[type[Tracked], list[Edit]]) -> None:
    # What an undo removes goes first, which frees its names. Foreign keys are checked when the transaction ends.
    for model, edits in by_model.items():
        delete_rows(model, [edit.instance.pk for edit in edits if _is_taken_back(edit)])
    for model in (order := _referred_to_first(by_model)):
        _write(model, [edit for edit in by_model[model] if not (edit.last or _is_taken_back(edit))])
    for model in reversed(order):
        _write(model, [edit for edit in by_model[model] if edit.last])


def _is_taken_back(edit: Edit) -> bool:
    return edit.undoes and edit.action == Action.DELETE


def _referred_to_first(models: Iterable[type[Tracked]]) -> list[type[Tracked]]:
    graph: dict[Any, set[Any]] = {
        model: {each.related_model for each in model._meta.concrete_fields if each.is_relation} - {model}
        for model in models
    }
    return [model for model in TopologicalSorter(graph).static_order() if model in graph]


def _write(model: type[Tracked], edits: list[Edit]) -> None:
    try:
        for edit in edits:
            if edit.action == Action.CREATE:
                continue
            row = model.objects.filter(pk=edit.instance.pk, version=edit.instance.version)
            edit.instance.version += 1
            if not (
                row.delete()[0]
                if edit.action == Action.DELETE
                else row.update(version=edit.instance.version, **edit.new, **precisions_for(model, edit.new))
            ):
                raise Stale
        model.objects.bulk_create([edit.instance for edit in edits if edit.action == Action.CREATE], batch_size=1_000)
    except IntegrityError as error:
        if "unique" not in str(error).lower() and getattr(error.__cause__, "sqlstate", None) != "23505":
            raise
        column, message = model.duplicate
        raise Refused.because(message, column) from error
