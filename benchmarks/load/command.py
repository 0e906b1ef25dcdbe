"""The command line of the load test."""

import argparse
import os
import platform
import time
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.load.checks import check_all
from benchmarks.load.faults import cause_faults
from benchmarks.load.installation import add_people, fill
from benchmarks.load.ledger import Ledger
from benchmarks.load.phases import Phase, run_phase, warm_up
from benchmarks.load.report import describe
from benchmarks.load.user import User
from common.dates import today
from tools.stack import Stack

_THINK_SECONDS = 5
# The pause is shorter with faults, so that each fault strikes writes that are under way.
_THINK_SECONDS_WITH_FAULTS = 1
_PROBLEMS_SHOWN = 30


def _options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks.load", epilog="Exits with 1 if anything went wrong.")
    parser.add_argument("--database", choices=("sqlite", "postgresql"), default="sqlite")
    parser.add_argument("--users", type=int, default=50)
    parser.add_argument("--stations", type=int, default=6_000)
    parser.add_argument("--seconds", type=float, default=60, help="of each phase")
    parser.add_argument("--web-workers", type=int, default=2, help="on PostgreSQL")
    parser.add_argument("--faults", action="store_true", help="one phase instead, with each process killed or stopped")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for the fleet, so that it is built only once")
    options = parser.parse_args(arguments)
    if options.users < 1 or options.seconds <= 0:
        parser.error("--users and --seconds must be more than 0")
    return options


def _phases(stack: Stack, users: list[User], options: argparse.Namespace) -> Iterator[Phase]:
    if options.faults:
        title = f"Through faults, with a mean pause of {_THINK_SECONDS_WITH_FAULTS} s"
        yield run_phase(title, users, _THINK_SECONDS_WITH_FAULTS, partial(cause_faults, stack, options.seconds))
        return
    wait = partial(time.sleep, options.seconds)
    yield run_phase(f"With a mean pause of {_THINK_SECONDS} s", users, _THINK_SECONDS, wait)
    yield run_phase("Without a pause", users, 0, wait)


def _measure(stack: Stack, options: argparse.Namespace) -> list[str]:
    """Run the test, print the report as it goes, and return what went wrong."""
    fill(stack, options.stations, options.keep)
    participants, ledger, waiting = add_people(stack, options.users), Ledger(), defaultdict[str, deque[int]](deque)
    users = [User(number, participants, stack.address, ledger, waiting) for number in range(options.users)]
    stack.start()
    set_up = "SQLite, `serve`" if stack.embedded else f"PostgreSQL, Redis, {options.web_workers} web processes"
    print(f"# {len(users)} users on {len(participants.dso_of):,} stations: {set_up}\n")
    print(f"Python {platform.python_version()}, {os.cpu_count()} cores, {platform.machine()}, {today()}")
    problems = warm_up(users)
    for phase in _phases(stack, users, options):
        print(*describe(phase), sep="\n", flush=True)
        problems += [each.problem for each in phase.errors()]
    print("\n## Afterwards\n")
    for check in check_all(stack, users, ledger):
        print(f"- {'**No**' if check.problems else 'Yes'}: {check.about}.", flush=True)
        problems += check.problems
    return problems


def main(arguments: Sequence[str] | None = None) -> int:
    options = _options(arguments)
    with (
        TemporaryDirectory(prefix="citygate-load-") as folder,
        Stack(Path(folder), embedded=options.database == "sqlite", web_workers=options.web_workers) as stack,
    ):
        if problems := _measure(stack, options):
            print(f"\n## {len(problems)} problems\n", *(f"- {each}" for each in problems[:_PROBLEMS_SHOWN]), sep="\n")
            log = stack.log("serve" if stack.embedded else "web")
            print(f"\nThe end of the web server’s log:\n\n```\n{log[-5_000:]}```")
    return 1 if problems else 0
