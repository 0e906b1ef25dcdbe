"""A process that can be ended with all that it started, and started again."""

import os
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def wait_for(condition: Callable[[], T | None], what: str, seconds: float = 60, pause: float = 0.05) -> T:
    """The first answer of `condition` that is true."""
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {what}.")
        time.sleep(pause)
    return answer


def _living() -> dict[int, int]:
    """Each process with its parent."""
    parents = {}
    for pid in (int(each.name) for each in Path("/proc").iterdir() if each.name.isdigit()):
        with suppress(OSError):
            state, parent, *_rest = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()
            if state != b"Z":
                parents[pid] = int(parent)
    return parents


def _send(pids: Sequence[int], number: int) -> None:
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, number)


@dataclass
class Process:
    command: Sequence[str]
    log: Path
    environment: Mapping[str, str] | None = None
    is_ready: Callable[[], bool] = lambda: True
    stop_signal: int = signal.SIGTERM
    user: str | None = None
    _running: subprocess.Popen[bytes] | None = field(default=None, init=False)

    def is_running(self) -> bool:
        return self._running is not None and self._running.poll() is None

    def start(self) -> None:
        if self.is_running():
            return
        with self.log.open("ab") as log:
            self._running = subprocess.Popen(
                self.command,
                env=self.environment,
                cwd="/" if self.user else self.log.parent,
                user=self.user,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

    def wait_until_ready(self) -> None:
        wait_for(lambda: not self.is_running() or self.is_ready(), f"{self.log.stem} to answer", 120)
        if not self.is_running():
            raise RuntimeError(f"{self.log.stem} has ended:\n{self.log.read_text(errors='replace')[-3000:]}")

    def pids(self) -> list[int]:
        """Its own, and then those of its descendants: some of them leave its process group."""
        if not (self._running and self.is_running()):
            return []
        family, parents = [self._running.pid], _living()
        for pid in family:
            family += [child for child, parent in parents.items() if parent == pid]
        return family

    def kill(self) -> None:
        family: list[int] = []
        # Frozen first, so that none starts another or tidies up after a sibling.
        while new := [pid for pid in self.pids() if pid not in family]:
            _send(new, signal.SIGSTOP)
            family += new
        self._end(family)

    def stop(self) -> None:
        if self._running and (family := self.pids()):
            self._running.send_signal(self.stop_signal)
            with suppress(subprocess.TimeoutExpired):
                self._running.wait(15)
            self._end([pid for pid in _living() if pid in family])

    def _end(self, family: list[int]) -> None:
        _send(family, signal.SIGKILL)
        if self._running:
            self._running.wait()
        wait_for(lambda: _living().keys().isdisjoint(family), f"{self.log.stem} to end", pause=0.01)
