"""Database helpers for what the ORM does not offer, or not fast enough, on both SQLite and PostgreSQL."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, TypeVar

from django.db import IntegrityError, OperationalError, connection, models
from django.db.models import ProtectedError

from common.faults import Stale

T = TypeVar("T")

_in_snapshot = ContextVar("in_snapshot", default=False)


def advisory_lock(name: str) -> None:
    """Take a named lock until the transaction ends. SQLite needs none, because it has one writer at a time."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [zlib.crc32(name.encode())])


@contextmanager
def snapshot() -> Iterator[None]:
    """Let several reads see one state of the database, without making a writer wait."""
    if connection.in_atomic_block or _in_snapshot.get():
        yield
        return
    # `atomic()` would take SQLite's write lock.
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED" if connection.vendor == "sqlite" else "BEGIN ISOLATION LEVEL REPEATABLE READ")
        token = _in_snapshot.set(True)
        try:
            yield
        finally:
            _in_snapshot.reset(token)
            cursor.execute("ROLLBACK")


@contextmanager
def unless_busy() -> Iterator[None]:
    """Skip the enclosed write if it would have to wait for another writer on SQLite."""
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        yield
        return
    with connection.cursor() as cursor:
        (usual,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute("PRAGMA busy_timeout = 20")
        try:
            with suppress(OperationalError):
                yield
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {usual}")


def chunks(items: Iterable[T], size: int = 5_000) -> Iterator[list[T]]:
    """Split `items` into lists that fit in one statement. SQLite limits the number of parameters."""
    items = list(items)
    return (items[start : start + size] for start in range(0, len(items), size))


def filter_in(queryset: models.QuerySet, field: str, values: Iterable[Any]) -> list[Any]:
    """Fetch the rows whose `field` is among any number of `values`. The query's order holds per value only."""
    return [row for chunk in chunks(values) for row in queryset.filter(**{f"{field}__in": chunk})]


def insert_rows(model: type[models.Model], columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Insert rows faster than `bulk_create`, without model instances. The values must need no conversion."""
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", list(rows))


def update_rows(model: type[models.Model], columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Update rows faster than `bulk_update`, without its CASE per row. Each row ends in its primary key."""
    quote = connection.ops.quote_name
    assignments = ", ".join(f"{quote(column)} = %s" for column in columns)
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {quote(model._meta.db_table)} SET {assignments} WHERE id = %s", rows)


def delete_rows(model: type[models.Model], ids: Iterable[int]) -> None:
    """Delete rows faster than `delete()`, without collecting what refers to them. The caller sees to that."""
    table = connection.ops.quote_name(model._meta.db_table)
    for chunk in chunks(ids):
        with connection.cursor() as cursor:
            cursor.execute(f"DELETE FROM {table} WHERE id IN ({', '.join(['%s'] * len(chunk))})", chunk)


def as_stale(error: Exception) -> Exception:
    """Turn a foreign key violation into `Stale`: the row referred to was removed during the write.

    Foreign keys are checked when the outermost transaction ends, which can be after the service has returned.
    """
    code = getattr(error.__cause__, "sqlstate", None) or getattr(error.__cause__, "sqlite_errorname", None)
    return Stale() if code in ("23503", "SQLITE_CONSTRAINT_FOREIGNKEY") or isinstance(error, ProtectedError) else error


@contextmanager
def stale_if_orphaned() -> Iterator[None]:
    try:
        yield
    except IntegrityError as error:
        raise as_stale(error) from error.__cause__
