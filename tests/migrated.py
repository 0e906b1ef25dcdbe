"""An empty database with all its tables. Migrating takes long, so it is done once for each state of the migrations.

On SQLite it is kept in `.pytest_cache`; on PostgreSQL it stays on the server, as `test_citygate_migrated_…`.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import django
import psycopg
from django.apps import apps
from filelock import FileLock

from tests.paths import ROOT

SERVER = os.environ.get("TEST_DATABASE_URL", "")
_PREFIX = "test_citygate_migrated_"


def url_of(database):
    return urlsplit(SERVER)._replace(path=f"/{database}").geturl()


@cache
def sqlite_file():
    path = ROOT / ".pytest_cache" / f"{_name()}.sqlite3"
    path.parent.mkdir(exist_ok=True)
    with FileLock(path.with_suffix(".lock")), TemporaryDirectory() as home:
        if not path.exists():
            _migrate(home, "")
            shutil.copy(Path(home, "citygate.sqlite3"), path.with_suffix(".new")).replace(path)
    return path


@cache
def postgres_name():
    with psycopg.connect(SERVER, autocommit=True) as server, TemporaryDirectory() as home:
        server.execute("SELECT pg_advisory_lock(hashtext(%s))", [_PREFIX])
        rows = server.execute("SELECT datname FROM pg_database WHERE starts_with(datname, %s)", [_PREFIX])
        if _name() not in (older := [name for (name,) in rows]):
            for name in older:
                server.execute(f"DROP DATABASE {name} WITH (FORCE)")
            server.execute(f"CREATE DATABASE {_PREFIX}new")
            _migrate(home, url_of(f"{_PREFIX}new"))
            server.execute(f"ALTER DATABASE {_PREFIX}new RENAME TO {_name()}")
    return _name()


@cache
def _name():
    files = (path for app in apps.get_app_configs() for path in sorted(Path(app.path, "migrations").glob("*.py")))
    return (
        _PREFIX + hashlib.sha256(b"".join([django.__version__.encode(), *map(Path.read_bytes, files)])).hexdigest()[:16]
    )


def _migrate(home, url):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("DJANGO_")}
    command = [sys.executable, ROOT / "manage.py", "migrate", "--skip-checks", "--verbosity=0"]
    subprocess.run(command, env=inherited | {"CITYGATE_HOME": home, "DATABASE_URL": url}, check=True)
