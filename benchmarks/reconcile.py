"""`citygate reconcile`, start-up included, beside a bare loop over the same file: `python -m benchmarks.reconcile`."""

import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

from stdnum.ean import calc_check_digit

from benchmarks.commands import CITYGATE
from formats.tables.months import iso_month
from formats.tables.writers import Output, to_csv, to_xlsx
from market.reconciliation.rules.calendar import window

POINTS, COMBINATIONS, TARGET_SECONDS = 1_000, 20, 10
MONTH = date(2026, 6, 1)
_FLOOR = """
import collections, csv, json, sys
sums = collections.Counter()
for _, shipper, _, _, month, old, new in list(csv.reader(open(sys.argv[1], encoding="utf-8-sig")))[1:]:
    sums[f"{shipper} {month}"] += int(new) - int(old)
print(json.dumps(sums))
"""


def _ean(digits: str) -> str:
    return digits + str(calc_check_digit(digits))


def _rows() -> Iterator[tuple[Any, ...]]:
    """Yield the RNINFO rows. Nearly all amounts differ, which is the slowest case to read."""
    chance, months = random.Random(17), [iso_month(each) for each in window(MONTH)]
    parties = [_ean(f"2000000009{number:02}") for number in range(40)]
    for number in range(POINTS):
        point = _ean(f"2000000009{number:06}1")
        for shipper, supplier in enumerate(chance.sample(parties[20:], COMBINATIONS)):
            category = chance.choice(("G1A", "G2A", "G2C", "GXX"))
            for month in months:
                old = chance.randrange(10**7, 10**9)
                yield point, parties[shipper], supplier, category, month, old, old + chance.randrange(-9_999, 9_999)


def _tables() -> list[Output]:
    header = ("network_point", "shipper", "supplier", "category", "month", "old", "new")
    prices = [(iso_month(each), f"0.00{9_000_001 + number}") for number, each in enumerate(window(MONTH))]
    return [Output("rninfo", header, _rows()), Output("prices", ("month", "price"), prices)]


def _measured(command: list[str]) -> tuple[float, float, Any]:
    """Run a command, and return its seconds, its processor seconds and the JSON that it printed."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    seconds, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    return seconds, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, json.loads(printed)


def main() -> None:
    print("| `reconcile` | rows | seconds | of the processor | floor | ratio | target |\n" + "| --- " * 7 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(scratch, "tables")).mkdir()
        for table in _tables():
            (folder / f"{table.name}.csv").write_bytes(to_csv(table))
        (workbook := Path(scratch, "tables.xlsx")).write_bytes(to_xlsx(_tables()))
        _, floor, sums = _measured([sys.executable, "-c", _FLOOR, str(folder / "rninfo.csv")])
        for name, path in (("CSV files", folder), ("a workbook", workbook)):
            command = [*CITYGATE, "reconcile", str(path), "--month", iso_month(MONTH), "--format", "json"]
            seconds, used, result = _measured(command)
            lines = ((each["shipper"], line) for each in result["rsinfo"] for line in each["months"])
            assert {f"{shipper} {line['month']}": line["delta"] for shipper, line in lines} == sums
            print(
                f"| {POINTS:,} network points, {name} | {POINTS * COMBINATIONS * len(window(MONTH)):,} | {seconds:.1f} "
                f"| {used:.1f} | {floor:.2f} | {used / floor:.1f} × | {TARGET_SECONDS} s |",
                flush=True,
            )


if __name__ == "__main__":
    main()
