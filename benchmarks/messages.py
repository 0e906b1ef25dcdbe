"""A reminder run, and how soon an incident's mail arrives, on the register in CITYGATE_HOME."""

import asyncio
import json
import smtplib
import socket
import sqlite3
import subprocess
import sys
import time
import urllib.request
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from aiosmtpd.controller import Controller

from benchmarks.commands import CITYGATE, run, serving

DIGESTS = 1_000
# A real server takes its time over each message, so that the digests are still waiting when the import ends.
_SECONDS_PER_DIGEST = 0.05
# How long the import has held the database when an incident is reported.
_INTO_THE_IMPORT = (0.5, 2, 3.5)


class _MailServer:
    def __init__(self) -> None:
        self.arrivals: dict[str, float] = {}
        self.digests = 0

    async def handle_DATA(self, _server: Any, _session: Any, envelope: Any) -> str:
        if envelope.rcpt_tos[0].startswith("dispatching"):
            self.arrivals[envelope.content.partition(b"Probe")[2][:4].decode() + envelope.rcpt_tos[0]] = (
                time.monotonic()
            )
        elif envelope.rcpt_tos[0].startswith("reader"):
            self.digests += 1
            await asyncio.sleep(_SECONDS_PER_DIGEST)
        return "250 OK"


@contextmanager
def _mail_server() -> Iterator[tuple[_MailServer, int]]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    controller = Controller(server := _MailServer(), hostname="127.0.0.1", port=port)
    controller.start()
    try:
        yield server, port
    finally:
        controller.stop()


def _prepare(what: str, environment: Mapping[str, str]) -> str:
    return run([sys.executable, "-m", "benchmarks.outbox", what], environment).decode().strip()


def reminder_run(environment: Mapping[str, str]) -> tuple[float, float, str]:
    """Time the first reminder run, in which every item is new, with its delivery. The floor is a second run."""
    _prepare("contacts", environment)
    with _mail_server() as (_server, port):
        environment = {**environment, "EMAIL_URL": f"smtp://127.0.0.1:{port}"}
        times = [time.perf_counter()]
        told = run([*CITYGATE, "remind"], environment).decode().split(".")[0]
        times.append(time.perf_counter())
        run([*CITYGATE, "remind"], environment)
        return times[1] - times[0], time.perf_counter() - times[1], told


def incident_mail(environment: Mapping[str, str], register: Path) -> tuple[float, float, float, int]:
    """Time a report until its mail is at both dispatchings, at three moments while `register` is being stored.

    Return the median, the longest, the time of one bare SMTP exchange, and the number of reports.
    """
    token = _prepare("digests", environment)
    database = Path(environment["CITYGATE_HOME"]) / "citygate.sqlite3"
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    with (
        _mail_server() as (server, port),
        serving({**environment, "EMAIL_URL": f"smtp://127.0.0.1:{port}"}) as (_pid, address),
    ):
        _until(lambda: server.digests > 0)
        waits: list[float] = []
        with subprocess.Popen(
            [*CITYGATE, "load", str(register)], env=environment, stdout=subprocess.DEVNULL
        ) as loading:
            for seconds in _INTO_THE_IMPORT:
                _until(partial(_is_held, database, seconds))
                mark = f"{len(waits):04}"
                body = json.dumps({"station": "50101", "category": "pressure", "summary": f"Probe{mark}"}).encode()
                start = time.monotonic()
                opener.open(urllib.request.Request(f"{address}api/v1/incidents/", body, headers)).read()
                _until(lambda: len(server.arrivals) >= 2 * (len(waits) + 1))
                waits.append(max(at for key, at in server.arrivals.items() if key.startswith(mark)) - start)
        if loading.returncode or server.digests >= DIGESTS:
            raise RuntimeError("The import failed, or no digest was waiting any more.")
        start = time.monotonic()
        with smtplib.SMTP("127.0.0.1", port) as bare:
            bare.sendmail("a@bench.example", "b@bench.example", "Subject: Floor\n\nText")
        return median(waits), max(waits), time.monotonic() - start, len(waits)


def _is_held(database: Path, seconds: float) -> bool:
    """Tell whether the database stays locked for that many seconds."""
    with closing(sqlite3.connect(database, timeout=seconds, isolation_level=None)) as probe:
        try:
            probe.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            return True
    time.sleep(0.1)
    return False


def _until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        if time.monotonic() > deadline:
            raise RuntimeError("What was waited for did not happen.")
        time.sleep(0.005)
