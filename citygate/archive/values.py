"""Converting rows to and from lines of JSON. Values are the database's own, so no model's code can change one."""

import json
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, date, datetime
from typing import Any
from uuid import UUID

from django.db import connection, models

_KINDS: dict[Any, str] = {
    models.BooleanField: "boolean",
    models.DateTimeField: "moment",  # before DateField, its parent
    models.DateField: "date",
    models.UUIDField: "uuid",
    models.BinaryField: "bytes",
    models.JSONField: "json",
    models.IntegerField: "integer",
    models.CharField: "text",
    models.TextField: "text",
}
_KINDS_OF_OWN_FIELDS = {"bigint": "integer", "text": "text"}
_as_json = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False).encode


def kind_of(field: Any) -> str:
    if field.is_relation:
        return kind_of(field.target_field)
    known = (kind for parent, kind in _KINDS.items() if isinstance(field, parent))
    return next(known, "") or _KINDS_OF_OWN_FIELDS[field.db_type(connection)]


def _moment(value: datetime) -> str:
    in_utc = value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)
    return in_utc.isoformat(timespec="microseconds")


_WRITERS: dict[str, Callable[[Any], Any]] = {
    "boolean": bool,
    "moment": _moment,
    "date": date.isoformat,
    "uuid": lambda value: str(UUID(str(value))),
    "bytes": lambda value: b64encode(value).decode(),
    "json": str,  # SQLite gives a JSON text that is only a number as that number
}


def row_writer(kinds: Iterable[str]) -> Callable[[Sequence[Any]], bytes]:
    steps = [(place, _WRITERS[kind]) for place, kind in enumerate(kinds) if kind in _WRITERS]

    def write(row: Sequence[Any]) -> bytes:
        values = list(row)
        for place, convert in steps:
            if values[place] is not None:
                values[place] = convert(values[place])
        return _as_json(values).encode() + b"\n"

    return write


def row_reader(kinds: Iterable[str]) -> Callable[[bytes], list[Any]]:
    """Return a function that turns a line into values for this database, or raises ValueError."""
    adapt = connection.ops.adapt_datetimefield_value
    readers: dict[str, tuple[type, Callable[[Any], Any] | None]] = {
        "boolean": (bool, None),
        "integer": (int, None),
        "text": (str, None),
        "json": (str, None),
        "moment": (str, lambda text: adapt(datetime.fromisoformat(text))),
        "date": (str, lambda text: date.fromisoformat(text).isoformat()),
        "uuid": (str, lambda text: UUID(text).hex),
        "bytes": (str, lambda text: b64decode(text, validate=True)),
    }
    steps = [readers[kind] for kind in kinds]

    def read(line: bytes) -> list[Any]:
        if type(values := json.loads(line)) is not list:
            raise ValueError
        for place, (value, (expected, convert)) in enumerate(zip(values, steps, strict=True)):
            if value is not None and type(value) is not expected:
                raise ValueError
            if value is not None and convert:
                values[place] = convert(value)
        return values

    return read
