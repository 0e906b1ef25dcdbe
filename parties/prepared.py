"""Queries whose SQL is kept, for pages that make many: the ORM takes far longer over each than the database."""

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


@dataclass(frozen=True)
class _Slot:
    index: int
    field: models.Field


class _Argument(models.Expression):
    """Stands in for an argument while the query is built, and leaves its slot among the parameters."""

    def __init__(self, index: int, kind: type) -> None:
        super().__init__(_FIELDS[kind])
        self.slot = _Slot(index, _FIELDS[kind])

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return "%s", [self.slot]


class _Statement:
    def __init__(self, queryset: models.QuerySet) -> None:
        self.compiler: Any = queryset.query.get_compiler(connection.alias, elide_empty=False)
        self.sql, self.parameters = self.compiler.as_sql()
        self.converters = self.compiler.get_converters([column for column, _sql, _alias in self.compiler.select])

    def run(self, values: Sequence[Any]) -> list[Any]:
        parameters = [
            each.field.get_db_prep_value(values[each.index], connection) if isinstance(each, _Slot) else each
            for each in self.parameters
        ]
        with connection.cursor() as cursor:
            cursor.execute(self.sql, parameters)
            return list(self.compiler.apply_converters(cursor.fetchall(), self.converters))


def prepared(build: Callable[..., models.QuerySet]) -> Callable[..., list[Any]]:
    """Turns a function that builds a `values_list` into one that fetches its rows.

    `build` runs once for each viewer and day, so its query may depend on those. All else, such as the time, must be an
    argument. It gets expressions in their place, which it can only compare fields with.
    """

    @lru_cache(maxsize=128)
    def statement(viewer: Viewer, day: date, *kinds: type) -> _Statement:
        return _Statement(build(*(_Argument(index, kind) for index, kind in enumerate(kinds))))

    return lambda *values: statement(current_viewer(), today(), *map(type, values)).run(values)


def prepared_rows(
    source: Source, condition: Callable[..., models.Q], limit: int | None = None
) -> Callable[..., list[Row]]:
    """`source.rows(condition(...), limit=limit)`, prepared."""
    if source.annotations:
        raise ValueError("A source's annotations hold for a minute only.")
    fetch = prepared(lambda *arguments: source.select(condition(*arguments))[:limit])
    return lambda *values: source.named(fetch(*values))
