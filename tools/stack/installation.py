import os
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import Self

from tools.stack.inbox import Inbox
from tools.stack.processes import Process, free_port
from tools.stack.servers import new_postgres, new_redis, postgres_folder

MANAGE = Path(__file__).parents[2] / "manage.py"
# The caller's own installation must stay out of it.
_NOT_INHERITED = ("CITYGATE_", "DJANGO_", "DATABASE_", "REDIS_", "CELERY_", "EMAIL_", "SMS_", "PYTHON")


def lacking() -> list[str]:
    """The programs that a stack needs unless it is embedded, and that are not installed."""
    found = {"PostgreSQL": postgres_folder(), "Redis": shutil.which("redis-server")}
    return [name for name, place in found.items() if not place]


class Stack:
    """`settings` are environment variables. `prefix` goes before each of citygate's commands, such as `nice`."""

    def __init__(
        self,
        folder: Path,
        *,
        embedded: bool = False,
        web_workers: int = 2,
        settings: Mapping[str, str] | None = None,
        prefix: Sequence[str] = (),
    ) -> None:
        self.folder, self.embedded, self.port = folder, embedded, free_port()
        self.address = f"http://127.0.0.1:{self.port}"
        self.environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith(_NOT_INHERITED)},
            "CITYGATE_HOME": str(folder / "home"),
            "CITYGATE_URL": self.address,
            **(settings or {}),
        }
        self.home = Path(self.environment["CITYGATE_HOME"])
        self.processes: dict[str, Process] = {}
        self._program, self._cleanup = [*prefix, sys.executable, str(MANAGE)], ExitStack()
        bind = ["--bind", f"127.0.0.1:{self.port}"]
        commands = {
            "web": ["web", *bind, "--workers", str(web_workers)],
            "delivery": ["worker", "delivery"],
            "jobs": ["worker", "jobs"],
            "beat": ["beat"],
        }
        for name, command in ({"serve": ["serve", *bind]} if embedded else commands).items():
            self.processes[name] = Process([*self._program, *command], folder / f"{name}.log", self.environment)
        self.processes["serve" if embedded else "web"].is_ready = self._answers

    def __enter__(self) -> Self:
        self.folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as cleanup:
            self.inbox = cleanup.enter_context(closing(Inbox()))
            self.environment |= self.inbox.settings | self.environment
            if not self.embedded:
                self.processes["postgres"], self.environment["DATABASE_URL"] = new_postgres(self.folder, cleanup)
                self.processes["redis"], self.environment["REDIS_URL"] = new_redis(self.folder)
            for name, process in reversed(self.processes.items()):
                # PostgreSQL would leave its shared memory behind if it were killed.
                cleanup.callback(process.stop if name == "postgres" else process.kill)
            if not self.embedded:
                self.start("postgres", "redis")
            self.run("migrate", "--skip-checks")
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *_exception: object) -> None:
        self._cleanup.close()

    def start(self, *names: str) -> None:
        """Without names, all that do not run. It waits for the servers and the portal, but not for the workers."""
        chosen = [self.processes[name] for name in names or self.processes]
        for process in chosen:
            process.start()
        for process in chosen:
            process.wait_until_ready()

    def stop(self, *names: str) -> None:
        for name in names:
            self.processes[name].stop()

    def kill(self, *names: str) -> None:
        for name in names:
            self.processes[name].kill()

    def run(self, *arguments: str | Path, status: int = 0) -> str:
        """What a command of citygate prints. It runs in the stack's folder."""
        done = subprocess.run(
            [*self._program, *arguments], env=self.environment, cwd=self.folder, capture_output=True, text=True
        )
        if done.returncode != status:
            raise RuntimeError(f"{arguments[0]} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
        return done.stdout

    def log(self, name: str) -> str:
        return self.processes[name].log.read_text(errors="replace")

    def _answers(self) -> bool:
        try:
            with closing(HTTPConnection("127.0.0.1", self.port, timeout=30)) as portal:
                portal.request("GET", "/healthz")
                return bool(portal.getresponse().read())
        except (OSError, HTTPException):
            return False
