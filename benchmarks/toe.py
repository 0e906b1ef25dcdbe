"""`citygate toe` on a month for 1,000 delivery points, beside a bare loop over the same CSV file."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from stdnum.ean import calc_check_digit

from benchmarks.commands import CITYGATE
from formats.toe.months import quarters_in, start_of
from formats.toe.volumes import CSM, DOWN, INJECTION, OFF_TAKE, OPT_OUT, PASS_THROUGH, UP

POINTS = 1_000
MONTH = date(2026, 10, 1)
_FLOOR = "import csv, sys\nrows = csv.reader(open(sys.argv[1]))\nnext(rows)\nsum(float(row[-1]) for row in rows)"


def lines(points: int) -> Iterator[str]:
    """Yield a CSV file with every quarter-hour. It has 8 suppliers, 4 BRPs and 5 FSPs, and a tenth pass through."""
    random = np.random.default_rng(0)
    starts = [start_of(MONTH, index + 1).isoformat(timespec="minutes") for index in range(quarters_in(MONTH))]
    yield "start,access_point,supplier,brp,fsp,regime,supply_direction,delivery_direction,power\n"
    for point in range(points):
        ean, supplier = f"2000000000{point:06}1", int(random.integers(8))
        companies = _company(supplier), _company(10 + supplier // 2), _company(20 + int(random.integers(5)))
        regime = random.choice([CSM, OPT_OUT, PASS_THROUGH], p=[0.6, 0.3, 0.1])
        directions = random.choice([OFF_TAKE, INJECTION]), random.choice([UP, DOWN])
        key = ",".join([ean + calc_check_digit(ean), *companies, regime, *directions])
        powers = random.integers(1, 2_000_000, len(starts)).tolist()
        yield "".join(f"{start},{key},{power / 1000:.3f}\n" for start, power in zip(starts, powers, strict=True))


def _company(number: int) -> str:
    return f"020000{number:02}{97 - (2_000_000 + number) % 97:02}"


def _measured(command: list[str]) -> tuple[float, float, int]:
    """Run a command, and return its seconds, its processor seconds and its peak in MiB."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _pid, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024


def main() -> None:
    with TemporaryDirectory() as scratch:
        table, output = Path(scratch, "volumes.csv"), Path(scratch, "files")
        with table.open("w") as file:
            file.writelines(lines(POINTS))
        floor, _cpu, _peak = _measured([sys.executable, "-c", _FLOOR, str(table)])
        seconds, cpu, peak = _measured([*CITYGATE, "toe", str(table), f"--month={MONTH:%Y-%m}", f"--output={output}"])
        read, written = (sum(path.stat().st_size for path in paths) // 2**20 for paths in ([table], output.iterdir()))
    work = f"`toe`, {POINTS * quarters_in(MONTH):,} rows: {read} MiB read, {written} MiB written"
    print("| work | seconds | of CPU | floor | ratio | MiB | target |\n| --- | --- | --- | --- | --- | --- | --- |")
    print(f"| {work} | {seconds:.1f} | {cpu:.1f} | {floor:.1f} | {seconds / floor:.1f} × | {peak} | 30 s, 1,024 MiB |")


if __name__ == "__main__":
    main()
