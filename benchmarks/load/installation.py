"""Building the installation that the load test runs on."""

import json
import subprocess
import sys
from pathlib import Path

from benchmarks.load.participants import Participants
from tools.stack import Stack

_ROOT = Path(__file__).parents[2]


def fill(stack: Stack, stations: int, keep: Path | None) -> None:
    """Load the fleet.

    With `keep`, the first run leaves a backup there, which later runs restore into either database.
    """
    archive = keep and keep.absolute() / f"{stations}-stations.zip"
    if archive and archive.exists():
        stack.run("restore", archive)
        return
    _run(stack, "benchmarks.fleet", str(stations), str(stack.folder / "register"))
    stack.run("load", "register")
    _run(stack, "benchmarks.activity", "--without-metering")  # no file gave those rows, so `verify` would fail
    if archive:
        archive.parent.mkdir(parents=True, exist_ok=True)
        stack.run("backup", archive)


def add_people(stack: Stack, users: int) -> Participants:
    return Participants.from_json(json.loads(_run(stack, "benchmarks.load.seed", str(users))))


def _run(stack: Stack, module: str, *arguments: str) -> bytes:
    command = [sys.executable, "-m", module, *arguments]
    return subprocess.run(command, env=stack.environment, cwd=_ROOT, check=True, stdout=subprocess.PIPE).stdout
