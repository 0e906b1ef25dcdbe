"""`inspect` on a month of MIA messages, beside a bare loop that splits each line and calls `float`.

Line n, from 0, is line n % 2 + 1 of station n // 2. Station s has node 30000 + s and lies in GOS s // 10.
"""

import os
import resource
import sys
import time
from collections.abc import Callable, Iterator
from datetime import date, datetime
from functools import partial
from inspect import getsource
from itertools import product
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
from stdnum.ean import calc_check_digit

from benchmarks.commands import CITYGATE, run
from common.gas_time import FILE_TIME, GAS, HOUR, days_between, last_of_month
from formats.mia.messages import Allocation, DailyMetering, Header, Version, write_message
from formats.readings import PointName
from formats.readings.files import Inspector, format_of
from formats.readings.summary import summarise
from formats.tables.sources import InputFile

TSO, DSO = "2000000000015", "2000000000022"
OCTOBER = date(2026, 10, 1)


def point(line: int) -> PointName:
    station = line // 2
    return PointName(_ean(2, line), _ean(1, station), str(30000 + station), str(line % 2 + 1), _ean(0, station // 10))


def _ean(series: int, number: int) -> str:
    digits = f"200000000{series}{number + 1:07}"
    return digits + calc_check_digit(digits)


def infeed_month(lines: int, month: date) -> bytes:
    """Return a month of validated values with weight 1. It is written here, as the strict writer is much slower."""
    random = np.random.default_rng(month.toordinal())
    names = [f"{each.gos};{each.station};{each.ean};{each.node};{each.line};" for each in map(point, range(lines))]
    sizes = random.integers(100_000, 1_200_000, (lines, 1))
    body = []
    for day in days_between(month, last_of_month(month)):
        hours = GAS.length(day)
        start, end = (moment.astimezone(FILE_TIME) for moment in (GAS.start(day), GAS.end(day) - HOUR))
        volume = (sizes * random.uniform(0.5, 1.5, (lines, hours))).astype(np.int64)
        gcv = random.integers(113_000, 117_000, (lines, hours))
        energy = (volume * gcv + 5_000) // 10_000
        template = "".join(cell * hours + ";" * (25 - hours) for cell in ("%.2f;", "%.4f;", "%.2f;", "1;"))
        period = f"{start:%d%m%Y %H:%M};{end:%d%m%Y %H:%M};"
        rows = np.hstack([volume / 100, gcv / 10_000, energy / 100]).tolist()
        body += [
            f"{period}{name}{template % tuple(row)}3;".replace(".", ",") for name, row in zip(names, rows, strict=True)
        ]
    header = ["[SUBJECT];Infeed-GCV;2.0.0;", "[TIME ZONE];+0100;", f"[CREATED ON];{end:%d%m%Y};09:15;", "[MARKET];27;"]
    header += [f"[TO];{DSO};", f"[FROM];{TSO};", f"[MS];{DSO};", "[BODY START]"]
    return "\r\n".join([*header, *body, "[BODY END]", f"[NUMBER OF LINES IN BODY];{len(body)};", ""]).encode()


def dmetering_month(points: int, month: date) -> bytes:
    eans = [_ean(3, number) for number in range(points)]
    records = (
        DailyMetering(day, ean, "A+", energy, "V" * len(energy))
        for day, rows in _energies(points, month)
        for ean, energy in zip(eans, rows, strict=True)
    )
    return write_message("DMETERING", Header(datetime.now(FILE_TIME), DSO, TSO, DSO), records)


def allocation_month(gos: int, month: date) -> bytes:
    """Return a month's ALLOCATION message for 30 shippers and 6 profiles."""
    profiles = {"S30": "E13", "S31": "B17", "S32": "B17", "S41": "B18", "S88": None, "S98": None}
    shippers = [(digits := f"20000001{number:04}") + calc_check_digit(digits) for number in range(30)]
    keys = list(product([_ean(0, number) for number in range(gos)], shippers, profiles))
    records = (
        Allocation(day, shipper, profile, "E12-E17", profiles[profile], energy, ean, 1, Version(2, 0))
        for day, rows in _energies(len(keys), month)
        for (ean, shipper, profile), energy in zip(keys, rows, strict=True)
    )
    return write_message("ALLOCATION", Header(datetime.now(FILE_TIME), DSO, TSO, DSO), records)


def _energies(rows: int, month: date) -> Iterator[tuple[date, list[list[int]]]]:
    random = np.random.default_rng(month.toordinal())
    for day in days_between(month, last_of_month(month)):
        yield day, random.integers(10_000, 500_000, (rows, GAS.length(day))).tolist()


def bare_loop(data: bytes, first: int = 7, stop: int = 107) -> float:
    """Split each line and add up its numbers, without checking or keeping anything."""
    total = 0.0
    for line in data.decode().splitlines()[8:-2]:
        total += sum(map(float, filter(None, line.replace(",", ".").split(";")[first:stop])))
    return total


def measure(data: bytes, cells: tuple[int, int], repeats: int = 5) -> Iterator[tuple[str, float, float]]:
    """Yield our processor seconds and the floor's: as whole programs with their start-up, and within one process."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # an installation has its modules compiled
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "message.txt")
        path.write_bytes(data)
        command = [*CITYGATE, "inspect", str(path), "--format", "json"]
        floor = [sys.executable, "-c", f"{getsource(bare_loop)}\nbare_loop(open({str(path)!r}, 'rb').read(), *{cells})"]
        yield "`inspect`", *_in_turn(partial(run, command, environment), partial(run, floor, environment), repeats)
    yield "reader", *_in_turn(partial(_read, InputFile("message.txt", data)), partial(bare_loop, data, *cells), repeats)


def _read(source: InputFile) -> object:
    reader = format_of(source)
    assert reader is not None
    return reader.inspect(source) if isinstance(reader, Inspector) else summarise(reader.read(source, None))


def _in_turn(work: Callable[[], object], floor: Callable[[], object], repeats: int) -> tuple[float, float]:
    pairs = [(_seconds(work), _seconds(floor)) for _ in range(repeats)]
    return median(pair[0] for pair in pairs), median(pair[1] for pair in pairs)


def _seconds(work: Callable[[], object]) -> float:
    def used() -> float:
        return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    start = used()
    work()
    return used() - start


def main() -> None:
    print("| message | | rows | seconds | floor | ratio | target |\n| --- | --- | --- | --- | --- | --- | --- |")
    for subject, make, size, cells, target in (
        ("Infeed-GCV", infeed_month, 200, (7, 107), ""),
        ("Infeed-GCV", infeed_month, 2_000, (7, 107), "1 ×"),
        ("DMETERING", dmetering_month, 2_000, (5, 105), "1 ×"),
        ("ALLOCATION", allocation_month, 10, (6, 31), ""),
    ):
        data = make(size, OCTOBER)
        rows = data.count(b"\n") - 10
        for name, seconds, floor in measure(data, cells):
            figures = f"{rows:,} | {seconds:.2f} | {floor:.2f} | {seconds / floor:.2f} ×"
            print(f"| {subject} | {name} | {figures} | {target} |", flush=True)


if __name__ == "__main__":
    main()
