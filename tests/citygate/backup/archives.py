"""Making, reading and forging archives."""

import hashlib
import json
import zipfile

from django.db import connection, transaction

from citygate import cli
from tests import world


def of_the_fleet(path, then=lambda: None):
    """The database is empty again afterwards."""
    with transaction.atomic():
        world.load(world.FLEET)
        then()
        assert cli.main(["backup", str(path)]) == 0
        transaction.set_rollback(True)
    return path


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def manifest(path):
    return json.loads(members(path)["manifest.json"])


def rows(path, table):
    columns = manifest(path)["tables"][table]["columns"]
    return [
        dict(zip(columns, json.loads(line), strict=True))
        for line in members(path)[f"tables/{table}.jsonl"].splitlines()
    ]


def forged(path, replaced=None, **changes):
    """With a checksum that fits (see docs/operate/backup.md). A member that is replaced by None is left out."""
    content = members(path) | {"manifest.json": json.dumps(manifest(path) | changes)} | (replaced or {})
    target = path.with_name("forged.zip")
    with zipfile.ZipFile(target, "w") as archive:
        for name, data in content.items():
            if data is not None:
                archive.writestr(name, data)
        archive.comment = b"citygate-backup sha256 " + b"0" * 64
    start = target.read_bytes()[:-64]
    target.write_bytes(start + hashlib.sha256(start).hexdigest().encode())
    return target


def with_rows(path, table, new):
    """Forged so well that the manifest fits, but for the number of rows."""
    data, tables = "".join(json.dumps(list(row.values())) + "\n" for row in new).encode(), manifest(path)["tables"]
    tables[table]["sha256"] = hashlib.sha256(data).hexdigest()
    return forged(path, {f"tables/{table}.jsonl": data}, tables=tables)


def sql(statement, *values):
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        return cursor.description and cursor.fetchone()[0]
