"""Saving and restoring each table's last id. The audit trail names rows by id, so an id must never be reused."""

from typing import Any

from django.db import connection, models


def last_id(model: Any) -> int:
    if not isinstance(key := model._meta.pk, models.AutoField):
        return 0
    table, quote = model._meta.db_table, connection.ops.quote_name
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            sequence = "pg_get_serial_sequence(%s, %s)::regclass"
            cursor.execute(f"SELECT pg_sequence_last_value({sequence})", [quote(table), key.column])
        else:
            cursor.execute("SELECT MAX(seq) FROM sqlite_sequence WHERE name = %s", [table])
        (given,) = cursor.fetchone()
        cursor.execute(f"SELECT MAX({quote(model._meta.pk.column)}) FROM {quote(table)}")
        return max(given or 0, cursor.fetchone()[0] or 0)


def continue_after(model: Any, given: int) -> None:
    if not isinstance(key := model._meta.pk, models.AutoField) or not (last := max(given, last_id(model))):
        return
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            name = connection.ops.quote_name(table)
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [name, key.column, last])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
