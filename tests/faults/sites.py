"""A running installation with the tests' fleet, and ways to catch it in the middle of a write."""

import fcntl
import json
import struct
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import date
from pathlib import Path

import psycopg

from benchmarks.market_files import infeed_month
from tests import world
from tests.faults.callers import Caller
from tests.faults.disks import Disk
from tools.stack import Stack, wait_for

DISPATCHINGS = {"dispatching@noord.example", "dispatching@tso.example"}
# A file of so many lines is left to a worker; one of two is loaded in the request.
LARGE = 100
# What a killed process held is free again in seconds, instead of a minute.
SHORT_LEASES = {"CITYGATE_LEASE_SECONDS": "2", "CITYGATE_SEND_TIMEOUT": "2"}


def register(prefix, stations=3):
    """Each station with one meter."""
    codes = [f"{prefix}{number}" for number in range(stations)]
    tables = {
        "stations": ["station,dso,series", *(f"{code},NOORD,no" for code in codes)],
        "meters": ["station,line,serial,installed_on", *(f"{code},1,M-{code},2020-01-01" for code in codes)],
    }
    return f"{prefix}.zip", world.zipped({name: "\n".join(rows) for name, rows in tables.items()})


def metering(year, lines=2):
    """January: 31 days for each line."""
    return f"{year}.txt", infeed_month(lines, date(year, 1, 1))


class Site:
    embedded = False

    @classmethod
    @contextmanager
    def running(cls, folder):
        site = cls()
        with ExitStack() as cleanup:
            site.threads = cleanup.enter_context(ThreadPoolExecutor(8))
            site.disk = cleanup.enter_context(closing(Disk(folder / "disk")))
            settings = {"CITYGATE_HOME": str(site.disk.folder), **SHORT_LEASES}
            stack = Stack(folder, embedded=cls.embedded, settings=settings, prefix=site.disk.prefix)
            site.stack, site.incidents = cleanup.enter_context(stack), []
            tokens = stack.run("shell", "-v0", "-c", "from tests.faults.seed import seed; seed()").split()
            site.tso, site.engineer, site.colleague = (Caller(stack.address, token) for token in tokens)
            site.prepare()
            stack.start()
            yield site
            # Once, as it takes seconds, and what a fault has damaged stays so.
            assert "are sound" in stack.run("verify")

    def prepare(self):
        pass

    def report(self, summary):
        """The same summary again is a retry."""
        values = {"station": "101", "category": "pressure", "summary": summary}
        answer = self.engineer.post("incidents/", values, {"Idempotency-Key": summary})
        if answer.status == 201:
            self.incidents.append(summary)
        return answer

    def await_alerts(self, summary, seconds=30):
        def told():
            return {mail.to for mail in self.stack.inbox.mails if summary in mail.subject}

        wait_for(lambda: told() >= DISPATCHINGS, f"the alerts of “{summary}”", seconds)

    def files(self, name):
        """The status of each file of this name, oldest first."""
        return [
            status for (status,) in self.sql(f"SELECT status FROM exchange_inboxfile WHERE name = '{name}' ORDER BY id")
        ]

    def count(self, rows):
        return self.sql(f"SELECT count(*) FROM {rows}")[0][0]

    def registered(self, prefix):
        """How many stations and meters of `register` are stored."""
        stations, meters = (
            f"stations_station WHERE code LIKE '{prefix}%'",
            f"stations_meter WHERE serial LIKE 'M-{prefix}%'",
        )
        return self.count(stations), self.count(meters)

    def days(self, year):
        """How many days of `metering` are stored, staged ones too."""
        return self.count(f"metering_dayvalues WHERE day BETWEEN '{year}-01-01' AND '{year}-12-31'")

    def await_files(self):
        busy = "exchange_inboxfile WHERE status IN ('queued', 'reading', 'loading')"
        wait_for(lambda: not self.count(busy), "the files to be dealt with", pause=0.3)

    def assert_nothing_lost(self):
        """After each fault."""
        self.await_files()
        assert not self.count("metering_delivery WHERE NOT published")
        stored = [summary for (summary,) in self.sql("SELECT summary FROM incidents_incident")]
        assert sorted(stored) == sorted(self.incidents)
        for summary in self.incidents:
            self.await_alerts(summary)


class Production(Site):
    # A lock on the whole table would stop the sealer too, and with it the worker that it runs in.
    _GATES = """
        CREATE FUNCTION gate() RETURNS trigger LANGUAGE plpgsql AS
            'BEGIN PERFORM pg_advisory_xact_lock_shared(0, TG_RELID::int); RETURN NULL; END';
        CREATE TRIGGER gate BEFORE INSERT ON parties_auditentry EXECUTE FUNCTION gate();
        CREATE TRIGGER gate BEFORE INSERT ON notifications_attempt EXECUTE FUNCTION gate();
    """

    def prepare(self):
        with psycopg.connect(self.stack.environment["DATABASE_URL"]) as connection:
            connection.execute(self._GATES)

    def sql(self, query):
        with psycopg.connect(self.stack.environment["DATABASE_URL"]) as connection:
            return connection.execute(query).fetchall()

    @contextmanager
    def holding_writes(self, table="parties_auditentry"):
        """A write makes its audit entries last, so it stops with all its other rows written and not committed."""
        with closing(psycopg.connect(self.stack.environment["DATABASE_URL"])) as connection:
            connection.execute("SELECT pg_advisory_lock(0, %s::regclass::int)", [table])
            yield

    def await_writers(self, number):
        waiting = "pg_stat_activity WHERE wait_event_type = 'Lock'"
        wait_for(lambda: self.count(waiting) >= number, f"{number} writers", pause=0.2)

    def await_staging(self, year):
        wait_for(lambda: self.days(year), "the values to be staged", pause=0.3)


class Embedded(Site):
    embedded = True
    # sqlite.org/walformat.html: a writer locks this byte of the -shm file.
    _WRITE_LOCK = 120

    def sql(self, query):
        """In the disk's namespace."""
        script = (
            "import json, sqlite3, sys; json.dump(list(sqlite3.connect(sys.argv[1]).execute(sys.argv[2])), sys.stdout)"
        )
        command = [*self.disk.prefix, sys.executable, "-S", "-c", script, self.disk.folder / "citygate.sqlite3", query]
        return json.loads(subprocess.check_output(command))

    def _locks(self):
        return (self.disk.seen_from_here / "citygate.sqlite3-shm").open("r+b")

    @contextmanager
    def holding_writes(self):
        """A write has read and checked what it needs, and stops before its transaction."""
        with self._locks() as file:
            fcntl.lockf(file, fcntl.LOCK_EX, 1, self._WRITE_LOCK)
            yield

    def await_writers(self, number):
        """A thread of the web process sleeps only between its tries for the lock."""
        threads = Path(f"/proc/{self.stack.processes['serve'].pids()[0]}/task")

        def sleeps(thread):
            with suppress(OSError):
                return "nanosleep" in (thread / "wchan").read_text()
            return False

        wait_for(lambda: sum(map(sleeps, threads.iterdir())) >= number, f"{number} writers")

    def await_import(self):
        """Until the web process has held the lock at five looks on end, which none of its short writes does."""
        web, holders = self.stack.processes["serve"].pids()[0], []
        with self._locks() as file:

            def is_held():
                asked = struct.pack("hhqqi", fcntl.F_WRLCK, 0, self._WRITE_LOCK, 1, 0)
                holders.append(struct.unpack("hhqqi", fcntl.fcntl(file, fcntl.F_GETLK, asked))[-1])
                return holders[-5:] == [web] * 5

            wait_for(is_held, "the import to hold the database", 30, pause=0.01)
