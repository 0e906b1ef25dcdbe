"""A query's SQL, built once and run many times."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db import connection, models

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


class Argument(models.Expression):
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
