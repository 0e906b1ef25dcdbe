"""Queries whose SQL is kept, for pages that make many: the ORM takes far longer over each than the database."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from typing import Any

from django.db import connection, models

from common.dates import today
from parties.scope import Viewer, current_viewer
from ui.rows import Row, Source

_FIELDS: dict[type, models.Field] = {
    int: models.BigIntegerField(),
    str: models.CharField(),
    date: models.DateField(),
    datetime: models.DateTimeField(),
}
# One parameter holds all the ids, so that the SQL is the same for any number of them.
_IDS = {
    "sqlite": "(SELECT value FROM json_each(%s))",
    "postgresql": "(SELECT unnest(translate(%s, '[]', '{}')::bigint[]))",
}


@dataclass(frozen=True)
class _Slot:
    index: int
    kind: type

    def parameter(self, values: Sequence[Any]) -> Any:
        value = values[self.index]
        return json.dumps(list(value)) if self.kind is set else _FIELDS[self.kind].get_db_prep_value(value, connection)


class _Argument(models.Expression):
    """Stands in for an argument while the query is built, and leaves its slot among the parameters."""

    def __init__(self, index: int, kind: type) -> None:
        super().__init__(_FIELDS[int if kind is set else kind])
        self.slot = _Slot(index, kind)

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return _IDS[connection.vendor] if self.slot.kind is set else "%s", [self.slot]


class Statement:
    """The SQL of a `values_list`, in the scope of whoever built that."""

    def __init__(self, queryset: models.QuerySet) -> None:
        self.compiler: Any = queryset.query.get_compiler(connection.alias, elide_empty=False)
        self.sql, self.parameters = self.compiler.as_sql()
        self.converters = self.compiler.get_converters([column for column, _sql, _alias in self.compiler.select])

    def count(self) -> int:
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT COUNT(*) FROM ({self.sql}) counted", self.parameters)
            return int(cursor.fetchone()[0])

    def run(self, values: Sequence[Any] = ()) -> list[Any]:
        parameters = [each.parameter(values) if isinstance(each, _Slot) else each for each in self.parameters]
        with connection.cursor() as cursor:
            cursor.execute(self.sql, parameters)
            return list(self.compiler.apply_converters(cursor.fetchall(), self.converters))


def prepared(build: Callable[..., models.QuerySet]) -> Callable[..., list[Any]]:
    """Turns a function that builds a `values_list` into one that fetches its rows.

    `build` runs once for each viewer and day, so its query may depend on those. All else, such as the time, must be an
    argument. It gets expressions in their place, which it can only compare fields with. A set of ids is for `__in`.
    """

    @lru_cache(maxsize=128)
    def statement(viewer: Viewer, day: date, *kinds: type) -> Statement:
        return Statement(build(*(_Argument(index, kind) for index, kind in enumerate(kinds))))

    return lambda *values: statement(current_viewer(), today(), *map(type, values)).run(values)


def prepared_rows(
    source: Source, condition: Callable[..., models.Q], limit: int | None = None
) -> Callable[..., list[Row]]:
    """`source.rows(condition(...), limit=limit)`, prepared."""
    if source.annotations:
        raise ValueError("A source's annotations hold for a minute only.")
    fetch = prepared(lambda *arguments: source.select(condition(*arguments))[:limit])
    return lambda *values: source.named(fetch(*values))
