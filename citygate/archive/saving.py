"""Making an archive. It only reads the installation."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from django.conf import settings
from django.db import connection
from django.utils import timezone

from citygate.archive import container, schema, sequences
from citygate.archive.manifest import MEMBER, SHA256, Manifest, Table, file_member, table_member
from citygate.archive.values import row_writer
from citygate.archive.vault import COLUMNS, Vault
from common.faults import Refused
from common.messages import say
from core.audit import heads
from core.database import snapshot
from core.exchange import originals

_ROWS_AT_ONCE = 200
# In every other table, a column `sha256` names a stored file.
_HASH_OF_OWN_CONTENT = {"compliance_report"}


def save(path: Path) -> Manifest:
    target = path.resolve()
    _check_place(target)
    noted = heads.noted_heads()  # before the snapshot, so that it is not ahead of it
    stored: set[str] = set()
    vault = Vault()
    with container.created(target) as archive:
        with snapshot():
            made_at, migrations = timezone.now().isoformat(timespec="seconds"), schema.applied()
            if not migrations:
                raise Refused.because(say("The database has no tables. Is DATABASE_URL or CITYGATE_HOME right?"))
            models = schema.tables_after(migrations)
            tables = {
                name: _add_table(archive, models[name], stored, vault)
                for name in sorted(models.keys() - schema.TRANSIENT_TABLES)
            }
        # A file is stored before its row, never changed, and kept a day longer than its row: this needs no snapshot.
        files = [sha256 for sha256 in sorted(stored) if _add_file(archive, sha256)]
        manifest = Manifest(
            made_at, migrations, noted, tables, files, sorted(stored.difference(files)), vault.encrypted()
        )
        container.add(archive, MEMBER, [manifest.to_json()])
    return manifest


def _check_place(target: Path) -> None:
    live = [settings.MEDIA_ROOT, settings.PARTY_FOLDERS, settings.OUTBOX_FOLDER, heads.head_file()]
    if connection.vendor == "sqlite":
        database = Path(connection.settings_dict["NAME"]).resolve()
        live += [Path(f"{database}{end}") for end in ("", "-wal", "-shm", "-journal")]
    is_live = any(target.is_relative_to(Path(each).resolve()) for each in live)
    if target.exists() and not target.is_file():
        raise Refused.because(say("An archive is one file. Give its name."))
    if not is_live and target.exists() and target.is_relative_to(settings.HOME):
        with target.open("rb") as file:
            is_live = not container.stated_checksum(file)
    if is_live:
        raise Refused.because(say("The installation keeps its own data there. Choose another place."))


def _add_table(archive: ZipFile, model: Any, stored: set[str], vault: Vault) -> Table:
    """Write a table to the archive. Add the files that its rows name to `stored`, and move their secrets to `vault`."""
    name, columns, quote = model._meta.db_table, schema.columns_of(model), connection.ops.quote_name
    write, count = row_writer(columns.values()), 0
    place = list(columns).index("sha256") if "sha256" in columns and name not in _HASH_OF_OWN_CONTENT else None

    def parts() -> Iterator[bytes]:
        nonlocal count
        with connection.chunked_cursor() as cursor:
            order = quote(model._meta.pk.column)
            cursor.execute(f"SELECT {', '.join(map(quote, columns))} FROM {quote(name)} ORDER BY {order}")
            while rows := cursor.fetchmany(_ROWS_AT_ONCE):
                count += len(rows)
                if place is not None:
                    stored.update(filter(SHA256.fullmatch, (row[place] for row in rows)))
                if name in COLUMNS:
                    rows = [vault.take_from(name, list(columns), row) for row in rows]
                yield b"".join(map(write, rows))

    sha256 = container.add(archive, table_member(name), parts())
    return Table(columns, count, sequences.last_id(model), sha256)


def _add_file(archive: ZipFile, sha256: str) -> bool:
    try:
        data = originals.read(sha256)
    except (Refused, OSError):
        return False
    container.add(archive, file_member(sha256), [data])
    return True
