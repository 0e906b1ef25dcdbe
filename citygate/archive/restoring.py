"""Filling an empty installation from an archive, in one transaction: the tables, their rows, and later migrations."""

from collections.abc import Iterator
from typing import Any
from zipfile import ZipFile

import psycopg
from django.apps import apps
from django.contrib.contenttypes.models import ContentType
from django.core.management.sql import emit_post_migrate_signal
from django.db import DataError, IntegrityError, connection, transaction

from accounts.services.restore import Fallback, fall_back_on_sms
from citygate.archive import container, schema, sequences, vault
from citygate.archive.manifest import MEMBER, Manifest, Table, damaged, file_member, table_member
from citygate.archive.values import row_reader
from common.faults import Refused
from common.messages import say
from core.database import advisory_lock, insert_rows
from core.exchange import originals
from core.writing import commit

_MIGRATIONS = "django_migrations"
# Migrating fills these, in this order. The archive's rows take their place, as other rows refer to them by id.
_FILLED_BY_MIGRATING = ("django_content_type", "auth_permission")
_BYTES_AT_ONCE = 2**21


def restore(archive: ZipFile, manifest: Manifest) -> Fallback | None:
    """Restore an archive. If its vault cannot be decrypted, return what was done for the users instead."""
    models = schema.tables_after(manifest.migrations)
    described = {name: table.columns for name, table in manifest.tables.items()}
    if not described or described != {
        name: schema.columns_of(models[name]) for name in models.keys() - schema.TRANSIENT_TABLES
    }:
        raise damaged(MEMBER)
    _require_empty()
    # SQLite changes tables only with its foreign keys off, and cannot turn them off within a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic():
        advisory_lock("restore")
        _require_empty(lock=True)
        _make_tables(manifest.migrations)
        _load(archive, manifest, models)
        opened = vault.restore_secrets(manifest.vault)
        if schema.migrate():
            ContentType.objects.clear_cache()
            emit_post_migrate_signal(0, False, connection.alias)
            # SQLite forgets a table's last id when a migration rebuilds it.
            for model in apps.get_models(include_auto_created=True):
                if table := manifest.tables.get(model._meta.db_table):
                    sequences.continue_after(model, table.last_id)
        fallback = None if opened else commit(fall_back_on_sms).row
        for sha256 in manifest.files:
            with archive.open(file_member(sha256)) as member:
                originals.store(member.read(container.MOST_BYTES))
    ContentType.objects.clear_cache()
    return fallback


def _require_empty(lock: bool = False) -> None:
    names = sorted(
        set(connection.introspection.table_names()) - {_MIGRATIONS, *_FILLED_BY_MIGRATING, *schema.TRANSIENT_TABLES}
    )
    with connection.cursor() as cursor:
        for name in names:
            quoted = connection.ops.quote_name(name)
            if lock and connection.vendor == "postgresql":
                cursor.execute(f"LOCK TABLE {quoted} IN EXCLUSIVE MODE")
            cursor.execute(f"SELECT 1 FROM {quoted} LIMIT 1")
            if cursor.fetchone():
                message = say("The database is not empty: {table} has rows. Restore into a new one.", table=name)
                raise Refused.because(message)


def _make_tables(migrations: list[str]) -> None:
    """Migrate to the archive's state. Newer tables are dropped first, because not every migration can be undone."""
    if set(present := schema.applied()).difference(migrations):
        cascade = " CASCADE" if connection.vendor == "postgresql" else ""
        for name in (*schema.tables_after(present), _MIGRATIONS):
            _execute(f"DROP TABLE {connection.ops.quote_name(name)}{cascade}")
    schema.migrate(migrations)
    for name in reversed(_FILLED_BY_MIGRATING):
        _execute(f"DELETE FROM {name}")


def _load(archive: ZipFile, manifest: Manifest, models: dict[str, Any]) -> None:
    try:
        for name, table in manifest.tables.items():
            for rows in _batches(archive, name, table):
                insert_rows(models[name], list(table.columns), rows)
            sequences.continue_after(models[name], table.last_id)
        connection.check_constraints()
    except (DataError, IntegrityError, psycopg.DataError, psycopg.IntegrityError, OverflowError, UnicodeError) as error:
        message = say("This database cannot hold the archive’s rows: {cause}", cause=" ".join(str(error).split())[:500])
        raise Refused.because(message) from None


def _batches(archive: ZipFile, name: str, table: Table) -> Iterator[list[list[Any]]]:
    member, read, refuses_nul = table_member(name), row_reader(table.columns.values()), connection.vendor != "sqlite"
    rows, size, number = [], 0, 0
    for number, line in enumerate(container.lines(archive, member), 1):
        try:
            rows.append(row := read(line))
        except (ValueError, RecursionError):
            raise damaged(f"{member}:{number}") from None
        if refuses_nul and b"\\u0000" in line:
            _refuse_nul(name, dict(zip(table.columns, row, strict=True)))
        if (size := size + len(line)) > _BYTES_AT_ONCE:
            yield rows
            rows, size = [], 0
    if number != table.rows:
        raise damaged(member)
    if rows:
        yield rows


def _refuse_nul(table: str, row: dict[str, Any]) -> None:
    for column, value in row.items():
        if isinstance(value, str) and "\0" in value:
            place = f"{table}.{column}, id {row.get('id', '?')}"
            raise Refused.because(say("PostgreSQL cannot hold the NUL character in {place}.", place=place))


def _execute(statement: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(statement)
