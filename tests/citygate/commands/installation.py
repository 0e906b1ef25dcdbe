"""citygate as real processes, on a data folder and a database of their own."""

import os
import shutil
import sqlite3
import subprocess
import sys
import time
import urllib.request
import uuid
from contextlib import closing, contextmanager

import psycopg

from tests import migrated, world
from tests.paths import ROOT

ROLES = ("dispatching", "metering")


class Installation:
    def __init__(self, folder, database_url="", program=(sys.executable, str(ROOT / "manage.py")), is_migrated=False):
        self._needs_tables = is_migrated and not database_url
        self.folder, self.home, self.program = folder, folder / "home", list(program)
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(("DJANGO_", "PYTHON"))}
        self.environment = inherited | {"CITYGATE_HOME": str(self.home), "DATABASE_URL": database_url}

    def _command(self, name, *arguments):
        if self._needs_tables and name != "assess" and not self.home.exists():  # `assess` must do without a data folder
            self.home.mkdir(mode=0o700)
            shutil.copy(migrated.sqlite_file(), self.home / "citygate.sqlite3")
        return [*self.program, name, *map(str, arguments)]

    def run(self, *arguments, status=0):
        command = self._command(*arguments)
        done = subprocess.run(
            command, env=self.environment, cwd=self.folder, capture_output=True, text=True, timeout=120
        )
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == status, done.stderr
        return done

    def token(self, party="TSO", role="admin"):
        details = ("--name", "A User", "--mobile", "0470 12 34 56", "--party", party, "--role", role)
        return self.run("adduser", f"{role}@{party}.example", *details, "--token").stdout.strip()

    def load_with_contacts(self):
        """The tests' fleet, with a dispatching and a metering contact at the TSO and at NOORD."""
        people = (
            f"{party},{role},{role},{role}@{party.lower()}.example" for party in ("TSO", "NOORD") for role in ROLES
        )
        (self.folder / "contacts.csv").write_text("\n".join(["party,role,name,email", *people]))
        (self.folder / "fleet.zip").write_bytes(world.zipped(world.FLEET))
        self.run("load", "fleet.zip", "contacts.csv")

    def sql(self, statement):
        """The first value of the answer, as text."""
        if url := self.environment["DATABASE_URL"]:
            connection = psycopg.connect(url, autocommit=True)
        else:
            connection = sqlite3.connect(self.home / "citygate.sqlite3", timeout=30, isolation_level=None)
        with closing(connection):
            cursor = connection.execute(statement)
            return str(cursor.description and cursor.fetchone()[0])

    @contextmanager
    def serving(self, command="serve"):
        """Yields the process, whose `address` is where it listens."""
        arguments = self._command(command, "--bind", "127.0.0.1:0")
        with subprocess.Popen(
            arguments, env=self.environment, cwd=self.folder, stdout=subprocess.PIPE, text=True
        ) as server:
            try:
                server.address = next(word for word in server.stdout.readline().split() if word.startswith("http"))
                yield server
            finally:
                server.terminate()


@contextmanager
def new_database(is_migrated=False):
    """The URL of a PostgreSQL database, with or without tables, if the tests run on one; else none, for SQLite."""
    if not (server := migrated.SERVER):
        yield ""
        return
    name = f"test_citygate_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(
            f"CREATE DATABASE {name} TEMPLATE {migrated.postgres_name() if is_migrated else 'template1'}"
        )
        try:
            yield migrated.url_of(name)
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


def children(process):
    return subprocess.run(["pgrep", "-P", str(process.pid)], capture_output=True, text=True).stdout.split()


def fetch(url, data=None, **headers):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(urllib.request.Request(url, data, headers), timeout=30) as response:
        return response.read().decode()


def eventually(condition, seconds=45, pause=0.1):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(pause)
