import argparse
import json
import os
import platform
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import commands
from common.dates import today

USUAL = 600


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks")
    parser.add_argument("--stations", type=int, nargs="+", default=[USUAL, 10 * USUAL])
    print(f"Python {platform.python_version()}, {os.cpu_count()} cores, {platform.machine()}, SQLite, {today()}")
    for stations in parser.parse_args().stations:
        with TemporaryDirectory() as scratch:
            _measure(stations, Path(scratch))


def _measure(stations: int, scratch: Path) -> None:
    environment = os.environ | {"CITYGATE_HOME": str(scratch / "home"), "DATABASE_URL": "", "REDIS_URL": ""}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installation has its modules compiled
    folder, repeats = scratch / "register", 5 if stations <= USUAL else 1
    commands.run([sys.executable, "-m", "benchmarks.fleet", str(stations), str(folder)], environment)
    counts = {path.stem: path.read_bytes().count(b"\n") - 1 for path in folder.iterdir()}
    rows = sum(counts.values())
    print(f"\n## {stations:,} stations: {rows:,} rows, {counts['series_checks']:,} of them series checks\n")

    print("| command | seconds | floor | ratio | |\n| --- | --- | --- | --- | --- |")
    seconds, floor = commands.assess(folder, environment, repeats)
    print(f"| `assess` | {seconds:.2f} | {floor:.2f} | {seconds / floor:.0f} × | target 1 s; 12 × that at 6,000 |")
    seconds, floor = commands.load(folder, environment)
    speed = f"{rows / seconds:,.0f} rows/s; target 3,000"
    print(f"| `load` | {seconds:.2f} | {floor:.2f} | {seconds / floor:.0f} × | {speed} |")

    print("\n| request | ms | floor | ratio | target | queries |\n| --- | --- | --- | --- | --- | --- |")
    for each in json.loads(commands.run([sys.executable, "-m", "benchmarks.pages"], environment)):
        ms, floor = each["seconds"] * 1000, each["floor"] * 1000
        print(
            f"| {each['name']} | {ms:.1f} | {floor:.1f} | {ms / floor:.1f} × | {each['target']} | {each['queries']} |"
        )
    print(f"\nWeb process at rest: {commands.memory_at_rest(environment)} MiB; target 150.", flush=True)


main()
