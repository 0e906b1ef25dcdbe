import argparse
import json
import os
import platform
import shutil
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import commands, market_files, memory, messages, metering_load, nps
from common.dates import today

USUAL = 600
_PARTS = ("register", "mapping", "memory", "metering", "share", "correction", "planning", "market")
# Each has a `main` that prints its table.
_MARKET = ("balance", "toe", "reconcile")
_SERVERS = ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "SMS_URL")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks")
    parser.add_argument("--stations", type=int, nargs="+", default=[USUAL, 10 * USUAL])
    parser.add_argument(
        "--only",
        nargs="+",
        choices=(*_PARTS, "pages", "ten-rows"),
        default=_PARTS,
        help="the last two are parts of `register`",
    )
    options = parser.parse_args()
    print(f"Python {platform.python_version()}, {os.cpu_count()} cores, {platform.machine()}, SQLite, {today()}")
    for stations in options.stations:
        with TemporaryDirectory() as scratch:
            if "register" in options.only:
                _measure(stations, Path(scratch))
            elif {"pages", "ten-rows"} & set(options.only):
                print(f"\n## {stations:,} stations")
                environment = _installation(stations, Path(scratch))
                if "pages" in options.only:
                    _measure_pages(Path(scratch), environment)
                if "ten-rows" in options.only:
                    _measure_ten_rows(Path(scratch), environment)
    if "mapping" in options.only:
        with TemporaryDirectory() as scratch:
            table = commands.run([sys.executable, "-m", "benchmarks.mapping", str(USUAL)], _environment(Path(scratch)))
        print(f"\n## A department's workbook of {USUAL} stations\n", table.decode(), sep="\n", flush=True)
    if "memory" in options.only:
        with TemporaryDirectory() as scratch:
            _measure_memory(max(options.stations), Path(scratch))
    if "metering" in options.only:
        with TemporaryDirectory() as scratch:
            _measure_metering(Path(scratch))
    if "share" in options.only:
        with TemporaryDirectory() as scratch:
            tables = commands.run([sys.executable, "-m", "benchmarks.share"], _environment(Path(scratch)))
        print("\n## The share of parallel lines\n", tables.decode(), sep="\n", flush=True)
    if "correction" in options.only:
        with TemporaryDirectory() as scratch:
            table = commands.run([sys.executable, "-m", "benchmarks.correction"], _environment(Path(scratch)))
        print("\n## A correction over five years of hours\n", table.decode(), sep="\n", flush=True)
    if "planning" in options.only:
        print("\n## Planning a year\n", flush=True)
        import_module("benchmarks.planning").main()
    if "market" in options.only:
        print("\n## Market")
        for name in _MARKET:
            print(flush=True)
            import_module(f"benchmarks.{name}").main()


def _environment(home: Path) -> dict[str, str]:
    environment = os.environ | {"CITYGATE_HOME": str(home)} | dict.fromkeys(_SERVERS, "")
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installation has its modules compiled
    return environment


def _measure_memory(stations: int, scratch: Path) -> None:
    print(f"\n## Memory at {stations:,} stations\n")
    for line in memory.measure(scratch / "register", scratch, _installation(stations, scratch)):
        print(line, flush=True)


def _measure_metering(scratch: Path) -> None:
    print("\n## Metering\n")
    market_files.main()
    print()
    nps.main()
    print("", *metering_load.measure(scratch, _environment(scratch / "empty")), sep="\n", flush=True)
    _print_requests("benchmarks.metering_pages", _installation(USUAL, scratch))


def _installation(stations: int, scratch: Path) -> dict[str, str]:
    environment, folder = _environment(scratch / "home"), scratch / "register"
    commands.run([sys.executable, "-m", "benchmarks.fleet", str(stations), str(folder)], environment)
    commands.run([*commands.CITYGATE, "load", str(folder)], environment)
    return environment


def _measure_pages(scratch: Path, environment: dict[str, str]) -> None:
    """Time the pages on a copy of the installation, so that its incidents do not disturb the mail timing."""
    in_use = environment | {"CITYGATE_HOME": str(shutil.copytree(scratch / "home", scratch / "in-use"))}
    for module in ("activity", "instruments", "planned_work", "market_activity"):
        commands.run([sys.executable, "-m", f"benchmarks.{module}"], in_use)
    print("", commands.run([sys.executable, "-m", "benchmarks.pages"], in_use).decode(), sep="\n", flush=True)


def _measure_ten_rows(scratch: Path, environment: dict[str, str]) -> None:
    copy = environment | {"CITYGATE_HOME": str(shutil.copytree(scratch / "home", scratch / "ten-rows"))}
    print("", commands.run([sys.executable, "-m", "benchmarks.ten_rows"], copy).decode(), sep="\n", flush=True)


def _print_requests(module: str, environment: dict[str, str]) -> None:
    print("\n| request | ms | floor | ratio | target | queries |\n| --- | --- | --- | --- | --- | --- |")
    for each in json.loads(commands.run([sys.executable, "-m", module], environment)):
        ms, floor = each["seconds"] * 1000, each["floor"] * 1000
        print(
            f"| {each['name']} | {ms:.1f} | {floor:.1f} | {ms / floor:.1f} × | {each['target']} | {each['queries']} |"
        )


def _measure(stations: int, scratch: Path) -> None:
    environment = _environment(scratch / "home")
    folder, repeats = scratch / "register", 5 if stations <= USUAL else 1
    commands.run([sys.executable, "-m", "benchmarks.fleet", str(stations), str(folder)], environment)
    counts = {path.stem: path.read_bytes().count(b"\n") - 1 for path in folder.iterdir()}
    rows = sum(counts.values())
    print(f"\n## {stations:,} stations: {rows:,} rows, {counts['series_checks']:,} of them series checks\n")

    print("| command | seconds | floor | ratio | |\n| --- | --- | --- | --- | --- |")
    seconds, floor = commands.assess(folder, environment, repeats)
    print(f"| `assess` | {seconds:.2f} | {floor:.2f} | {seconds / floor:.0f} × | target 5 × |")
    seconds, floor = commands.load(folder, environment)
    speed = f"{rows / seconds:,.0f} rows/s; target 30 ×"
    print(f"| `load` | {seconds:.2f} | {floor:.2f} | {seconds / floor:.0f} × | {speed} |")
    seconds, floor, told = messages.reminder_run(environment)
    print(f"| `remind` | {seconds:.2f} | {floor:.2f} | {seconds / floor:.1f} × | {told}; target 10 s at 6,000 |")

    _measure_pages(scratch, environment)
    _measure_ten_rows(scratch, environment)
    print(f"\nWeb process at rest: {commands.memory_at_rest(environment)} MiB; target 150.", flush=True)

    usual, longest, floor, reports = messages.incident_mail(environment, _another_register(scratch, environment))
    print(
        f"\nAn incident's mail, behind {messages.DIGESTS:,} digests and an import of {USUAL} stations: "
        f"median {usual:.2f} s, longest {longest:.2f} s of {reports} reports; target 2 s. "
        f"A bare SMTP exchange: {floor:.3f} s.",
        flush=True,
    )


def _another_register(scratch: Path, environment: dict[str, str]) -> Path:
    """Write the usual fleet under other station codes and serial numbers, so that all of it is new."""
    commands.run([sys.executable, "-m", "benchmarks.fleet", str(USUAL), str(scratch / "another"), "X"], environment)
    return scratch / "another"


main()
