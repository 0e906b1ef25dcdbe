"""`citygate load` of months of Infeed-GCV into a register that has their lines, beside the bare loop."""

import argparse
import os
import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from benchmarks.commands import CITYGATE
from benchmarks.market_files import bare_loop, infeed_month, point

T = TypeVar("T")

LINES = 2_000
# These months all have 31 days, and lie in the past.
_MONTHS = [date(year, month, 1) for year in (2023, 2024) for month in (1, 3, 5, 7, 8, 10, 12)]
_REVIEW = """
from citygate.commands.startup import database
with database():
    from metering import review
    review.catch_up()
"""


def _register(folder: Path, lines: int) -> Path:
    names = [point(line) for line in range(lines)]
    tables = {
        "parties": ["code,name,role", "TSO,Transgas,tso", "NOORD,Net Noord,dso"],
        "stations": [
            "station,dso,series,ean,node",
            *(f"{each.node},NOORD,yes,{each.station},{each.node}" for each in names[::2]),
        ],
        "meters": [
            "station,line,line_ean,serial,installed_on",
            *(f"{each.node},{each.line},{each.ean},M{each.node}-{each.line},2020-01-01" for each in names),
        ],
    }
    folder.mkdir()
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(rows))
    return folder


def _timed(command: list[str], environment: Mapping[str, str]) -> tuple[float, float, int]:
    """Run a command, and return its seconds, its processor seconds and its peak in MiB."""
    start = time.perf_counter()
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command)
    peak = usage.ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak


def _write(path: Path, lines: int, month: date, corrected: bool = False) -> None:
    data = infeed_month(lines, month)
    path.write_bytes(data.replace(b";09:15;", b";10:15;").replace(b"11,5", b"11,6") if corrected else data)


def _floor(path: Path) -> tuple[float, float]:
    """Run the bare loop, and return its seconds and its processor seconds."""
    data, start, processor = path.read_bytes(), time.perf_counter(), time.process_time()
    bare_loop(data)
    return time.perf_counter() - start, time.process_time() - processor


def _in_subprocess(work: Callable[..., T], *args: object) -> T:
    """Run work in a process of its own, because a command's peak memory starts at that of its parent."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(work, *args).result()


def _longest_wait(command: list[str], environment: Mapping[str, str]) -> float:
    """Return the longest wait, during a command, of a writer that asks for the database every 20 ms."""
    waits = []
    path = Path(environment["CITYGATE_HOME"]) / "citygate.sqlite3"
    with ThreadPoolExecutor() as pool, closing(sqlite3.connect(path, timeout=30, isolation_level=None)) as database:
        load = pool.submit(_timed, command, environment)
        while not load.done():
            start = time.perf_counter()
            database.execute("BEGIN IMMEDIATE")
            waits.append(time.perf_counter() - start)
            database.execute("COMMIT")
            time.sleep(0.02)
        load.result()
    return max(waits)


def measure(scratch: Path, environment: Mapping[str, str], lines: int = LINES, many: int = 10) -> Iterator[str]:
    """Yield the lines of the report. `environment` names an empty installation on SQLite."""
    _timed([*CITYGATE, "load", str(_register(scratch / "lines", lines))], environment)
    first, second, third, *others = files = [scratch / f"infeed-{month:%Y-%m}.txt" for month in _MONTHS[: 3 + many]]
    for path, month in zip(files, _MONTHS, strict=False):
        _in_subprocess(_write, path, lines, month)
    _in_subprocess(_write, correction := scratch / "correction.txt", lines, _MONTHS[1], True)

    def load(*paths: Path) -> list[str]:
        return [*CITYGATE, "load", *map(str, paths)]

    review = [sys.executable, "-c", _REVIEW]
    steps = [
        ("start-up alone", review, 1, ""),
        (f"first month of {lines:,} lines", load(first), 1, "5 ×, 500 MiB"),
        ("its review, by a worker", review, 1, ""),
        ("second month", load(second), 1, "5 ×, 500 MiB"),
        ("that month again, corrected", load(correction), 1, ""),
        *([(f"{many} more months in one command", load(*others), many, "as one month")] if many else []),
    ]
    yield "| `load` | seconds | floor | ratio | in processor time | MiB | target |\n" + "| --- " * 7 + "|"
    for name, command, months, target in steps:
        floor, floor_processor = (months * each for each in _in_subprocess(_floor, first))
        seconds, processor, peak = _timed(command, environment)
        ratios = f"{seconds / floor:.1f} × | {processor / floor_processor:.1f} ×"
        yield f"| {name} | {seconds:.2f} | {floor:.2f} | {ratios} | {peak} | {target} |"
    yield f"\nThe longest that another write waited during a load: {_longest_wait(load(third), environment):.2f} s."


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.metering_load")
    parser.add_argument("--lines", type=int, default=LINES)
    parser.add_argument("--months", type=int, default=10, choices=range(11), help="how many to load in one command")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        environment = os.environ | {"CITYGATE_HOME": f"{scratch}/home", "DATABASE_URL": "", "REDIS_URL": ""}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        for line in measure(Path(scratch), environment, options.lines, options.months):
            print(line, flush=True)


if __name__ == "__main__":
    main()
