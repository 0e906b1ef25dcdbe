"""Reading an NPS export 91 as `inspect` does, beside a bare loop and `ediel`: `python -m benchmarks.nps`."""

import random
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime
from decimal import Decimal
from importlib import import_module
from io import StringIO
from statistics import median

from stdnum.ean import calc_check_digit

from common.gas_time import ELECTRICITY, GAS, Clock, days_between
from formats import nps
from formats.readings import PointName, Sequence, Unit
from formats.readings.summary import summarise
from formats.tables.sources import InputFile

POINTS = 2_000
EDIEL_POINTS = 40
MONTH = days_between(date(2026, 10, 1), date(2026, 10, 31))
_WRITTEN = 40


def export(clock: Clock, points: int) -> InputFile:
    """Return an export of a month with its long day. A few points are written, and repeated under other EANs."""
    sequence = Sequence("2000000000022", "2000000000039", 1)
    source = nps.write(91, _days(clock), sequence, datetime(2026, 11, 2, tzinfo=UTC))
    lines = source.data.splitlines(keepends=True)
    header, written, body = lines[:17], lines[17:-2], []
    for point in range(points):
        own, ean = point % _WRITTEN, _ean(point).encode()
        body += [line.replace(_ean(own).encode(), ean) for line in written[own * len(MONTH) : (own + 1) * len(MONTH)]]
    return InputFile(
        source.name, b"".join([*header, *body, b"[Body End]\r\n[Number of lines in Body];%d;\r\n" % len(body)])
    )


def _ean(number: int) -> str:
    digits = f"2000000004{number:06}1"
    return digits + str(calc_check_digit(digits))


def _days(clock: Clock) -> Iterator[nps.Day]:
    chance, is_gas = random.Random(91), clock == GAS
    for number in range(_WRITTEN):
        point = PointName(_ean(number), gos="200000000000001001" if is_gas else "", description=f"Site {number}")
        for day in MONTH:
            values = [Decimal(chance.randrange(500_000)).scaleb(-2) for _ in range(clock.length(day))]
            codes = chance.choices(["H", "EA", "?"], [97, 2, 1], k=len(values))
            factor = Decimal(chance.randrange(112_000, 118_000)).scaleb(-4) if is_gas else None
            yield nps.Day(point, day, values, Unit.KWH if is_gas else Unit.KWT, codes, "", factor, clock)


def inspect(source: InputFile) -> None:
    readings = nps.read(source)
    assert not readings.faults, readings.faults[0]
    summarise(readings)


def bare_loop(source: InputFile) -> None:
    total = 0.0
    for line in source.data.decode().splitlines()[17:-2]:
        for cell in line.replace(",", ".").split(";")[9:109]:
            if cell:
                total += float(cell)


def ediel(source: InputFile, *, series: bool) -> None:
    """Read the file with `ediel`: as a table of fields, or as time series, which have times and no padding."""
    with warnings.catch_warnings(action="ignore"):
        parser = import_module("ediel.mig").Mig3Export91Parser(StringIO(source.data.decode()))
        parser.get_timeseries_frame() if series else parser.get_dataframe()


def _seconds(source: InputFile, works: list[Callable[[InputFile], None]], repeats: int) -> list[float]:
    """Return the median processor time of each function, from interleaved runs."""
    taken: list[list[float]] = [[] for _ in works]
    for _ in range(repeats):
        for work, times in zip(works, taken, strict=True):
            start = time.process_time()
            work(source)
            times.append(time.process_time() - start)
    return [median(times) for times in taken]


def _peak_mib(source: InputFile) -> float:
    tracemalloc.start()
    inspect(source)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def main() -> None:
    print("| NPS export 91 | rows | seconds | floor | ratio | |\n| --- | --- | --- | --- | --- | --- |")
    for name, clock in (("gas", GAS), ("electricity", ELECTRICITY)):
        for points, repeats in ((POINTS // 10, 5), (POINTS, 3)):
            source = export(clock, points)
            own, floor = _seconds(source, [inspect, bare_loop], repeats)
            memory = f"target 1 ×; {_peak_mib(source):.0f} MiB beside the file's {len(source.data) / 2**20:.0f}"
            print(f"| {name} | {points * len(MONTH):,} | {own:.2f} | {floor:.2f} | {own / floor:.2f} × | {memory} |")
        import_module("ediel.mig")
        works = [inspect, bare_loop, lambda each: ediel(each, series=False), lambda each: ediel(each, series=True)]
        own, floor, table, series = _seconds(export(clock, EDIEL_POINTS), works, 1)
        for what, seconds in (("table", table), ("time series", series)):
            print(
                f"| {name}, `ediel`'s {what} | {EDIEL_POINTS * len(MONTH):,} | {seconds:.2f} | {floor:.3f} | "
                f"{seconds / floor:.0f} × | ours: {own / floor:.2f} × |",
                flush=True,
            )


if __name__ == "__main__":
    main()
