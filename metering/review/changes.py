"""The difference between a table's rows and what they should be."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db import connections, models

from core.database import chunks, insert_rows, update_rows
from core.ui.rows import Row


@dataclass(slots=True)
class Changes:
    """The rows to add, alter and delete. A row that stays, or that only grows, keeps its id."""

    model: Any
    new: list[Row] = field(default_factory=list)
    altered: list[Row] = field(default_factory=list)
    gone: list[Row] = field(default_factory=list)

    @classmethod
    def between(
        cls,
        model: Any,
        stored: Iterable[Any],
        fresh: Iterable[Row],
        key: Sequence[str],
        is_same: Callable[[Row, Row], bool] = lambda _stored, _fresh: True,
    ) -> "Changes":
        """Compare stored rows with fresh ones. A row is identified by the fields in `key`, and then by `is_same`."""
        changes, unmatched = cls(model), defaultdict(list)
        for row in stored:
            unmatched[tuple(row[name] for name in key)].append(row)
        for row in fresh:
            alike = unmatched[tuple(row[name] for name in key)]
            if not (candidates := [each for each in alike if is_same(each, row)]):
                changes.new.append(row)
                continue
            old = next((each for each in candidates if each | row == each), candidates[0])
            alike.remove(old)
            if old | row != old:
                changes.altered.append(old | row)
        changes.gone = [row for rows in unmatched.values() for row in rows]
        return changes

    @property
    def rows(self) -> list[Row]:
        return [*self.new, *self.altered, *self.gone]

    def write(self) -> None:
        for ids in chunks(row["id"] for row in self.gone):
            self.model.objects.filter(pk__in=ids).delete()
        fields = [each for each in self.model._meta.concrete_fields if not each.primary_key]
        columns = [each.column for each in fields]
        if self.altered:
            update_rows(self.model, columns, _prepared(self.altered, [*fields, self.model._meta.pk]))
        if self.new:
            insert_rows(self.model, columns, _prepared(self.new, fields))


def _prepared(rows: list[Row], fields: list[models.Field]) -> list[list[Any]]:
    database = connections["default"]
    return [[each.get_db_prep_save(row[each.attname], database) for each in fields] for row in rows]
