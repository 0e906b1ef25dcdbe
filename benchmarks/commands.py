"""Whole commands, start-up included, each beside a bare Python program that does the least with the same files."""

import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from statistics import median

CITYGATE = [sys.executable, "-m", "citygate"]
_READ = """
import csv, pathlib, sys
tables = {path.stem: list(csv.reader(path.open(encoding="utf-8-sig"))) for path in pathlib.Path(sys.argv[1]).iterdir()}
"""
_INSERT = """
import sqlite3
with sqlite3.connect(pathlib.Path(sys.argv[1]).parent / "floor.sqlite3") as database:
    for name, (header, *rows) in tables.items():
        database.execute(f"CREATE TABLE {name} ({', '.join(map(repr, header))})")
        database.executemany(f"INSERT INTO {name} VALUES ({', '.join('?' * len(header))})", rows)
"""


def run(command: list[str], environment: Mapping[str, str]) -> bytes:
    return subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE).stdout


def _seconds(command: list[str], environment: Mapping[str, str]) -> float:
    start = time.perf_counter()
    run(command, environment)
    return time.perf_counter() - start


def assess(folder: Path, environment: Mapping[str, str], repeats: int) -> tuple[float, float]:
    command, floor = [*CITYGATE, "assess", str(folder), "--format", "json"], [sys.executable, "-c", _READ, str(folder)]
    pairs = [(_seconds(command, environment), _seconds(floor, environment)) for _ in range(repeats)]
    return median(pair[0] for pair in pairs), median(pair[1] for pair in pairs)


def load(folder: Path, environment: Mapping[str, str]) -> tuple[float, float]:
    """Time a load into a new installation, including creating the database and sealing the audit entries."""
    floor = [sys.executable, "-c", _READ + _INSERT, str(folder)]
    return _seconds([*CITYGATE, "load", str(folder)], environment), _seconds(floor, environment)


@contextmanager
def serving(environment: Mapping[str, str]) -> Iterator[tuple[int, str]]:
    """Run `citygate serve`, and yield its process id and address."""
    command = [*CITYGATE, "serve", "--bind", "127.0.0.1:0"]
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        try:
            assert server.stdout
            yield server.pid, next(word for word in server.stdout.readline().split() if word.startswith("http"))
        finally:
            server.terminate()


def memory_at_rest(environment: Mapping[str, str]) -> int:
    """Return the resident MiB of `serve`'s web process after it has answered a page."""
    with serving(environment) as (pid, address):
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address).read()
        return int(run(["ps", "-o", "rss=", "-p", str(pid)], environment)) // 1024
