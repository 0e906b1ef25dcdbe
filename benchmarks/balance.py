"""`citygate balance` on a month for 100 GOS and 30 shippers, as a whole command that writes JSON."""

import os
import random
import subprocess
import sys
import time
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import commands
from common.dates import BELGIUM
from common.gas_time import GAS, HOUR

GOS, SHIPPERS, HOURS = 100, 30, 745
_AS_INSTALLED = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONUNBUFFERED": ""}
# Splits the input, and writes a line for each allocation.
_FLOOR = """
import pathlib, sys
folder, count = pathlib.Path(sys.argv[1]), int(sys.argv[2])
for path in folder.iterdir():
    for line in path.read_text().splitlines()[1:]:
        gos, start, *_, number = line.split(",")
        energy = float(number)
sys.stdout.writelines(
    f'{{"gos": "{gos}", "start": "{start}", "dso": "DSO0", "shipper": "2000000000000", "energy": "{energy:.2f}"}},\\n'
    for _ in range(count)
)
"""


def write_month(folder: Path, metered_shippers: int) -> None:
    """Write the tables for October, with its repeated hour. Every shipper has a portfolio in every GOS, of two DSOs."""
    chance, first = random.Random(8), GAS.start(date(2026, 10, 1))
    starts = [(first + hour * HOUR).astimezone(BELGIUM).isoformat() for hour in range(HOURS)]
    names = [f"GOS {number:03}" for number in range(GOS)]
    holders = [f"DSO{number % 2},{2 * 10**12 + number}" for number in range(SHIPPERS)]
    tables = {
        "infeed": (
            "gos,start,infeed,production",
            (
                f"{gos},{start},{chance.uniform(2e5, 2e6):.2f},{chance.uniform(0, 900):.2f}"
                for gos in names
                for start in starts
            ),
        ),
        "metered": (
            "gos,start,dso,shipper,energy",
            (
                f"{gos},{start},{holder},{chance.uniform(0, 6000):.2f}"
                for gos in names
                for start in starts
                for holder in holders[:metered_shippers]
            ),
        ),
        "portfolio": (
            "gos,dso,shipper,segment,yearly_volume",
            (
                f"{gos},{holder},{segment},{chance.uniform(0, 3e8):.2f}"
                for gos in names
                for holder in holders
                for segment in ("SMR3", "RMV", "EMV", "EAV")
            ),
        ),
    }
    for name, (header, lines) in tables.items():
        (folder / f"{name}.csv").write_text("\n".join([header, *lines, ""]))


def _seconds(command: list[str], result: Path) -> float:
    start = time.perf_counter()
    with result.open("wb") as output:
        subprocess.run(command, env=os.environ | _AS_INSTALLED, check=True, stdout=output)
    return time.perf_counter() - start


def main() -> None:
    allocations = GOS * SHIPPERS * HOURS
    print(f"| `balance`, {allocations:,} allocations | seconds | floor | ratio | target |")
    print("| --- | --- | --- | --- | --- |")
    for metered_shippers in (3, SHIPPERS):
        with TemporaryDirectory() as scratch:
            folder, result = Path(scratch, "month"), Path(scratch, "result")
            folder.mkdir()
            write_month(folder, metered_shippers)
            seconds = _seconds([*commands.CITYGATE, "balance", str(folder), "--format", "json"], result)
            assert result.read_bytes().count(b'"shipper"') == allocations
            floor = _seconds([sys.executable, "-c", _FLOOR, str(folder), str(allocations)], result)
            rows = GOS * HOURS * metered_shippers
            print(
                f"| {rows:,} metered rows | {seconds:.2f} | {floor:.2f} | {seconds / floor:.1f} × | 5 s |", flush=True
            )


if __name__ == "__main__":
    main()
