"""A PostgreSQL and a Redis that belong to one stack."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import psycopg
import redis

from tools.stack.processes import Process, free_port


def postgres_folder() -> Path | None:
    """Debian keeps the server's programs off the PATH."""
    if found := shutil.which("initdb"):
        return Path(found).resolve().parent
    found_there = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    return max((each.parent for each in found_there), key=lambda each: float(each.parent.name), default=None)


def new_postgres(folder: Path, cleanup: ExitStack) -> tuple[Process, str]:
    """With its URL. It has PostgreSQL's defaults, `fsync` among them."""
    programs, port = postgres_folder(), free_port()
    # It refuses to run as root, and another user may not be able to reach `folder`.
    user = "nobody" if os.geteuid() == 0 else None
    data = cleanup.enter_context(tempfile.TemporaryDirectory(prefix="citygate-postgres-"))
    if user:
        shutil.chown(data, user)
    options = ["--username=citygate", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8", "--no-sync"]
    subprocess.run([f"{programs}/initdb", *options, data], user=user, cwd="/", check=True, stdout=subprocess.DEVNULL)
    url = f"postgres://citygate@127.0.0.1:{port}/postgres"

    def is_ready() -> bool:
        try:
            psycopg.connect(url).close()
        except psycopg.OperationalError:
            return False
        return True

    command = [f"{programs}/postgres", "-D", data, "-h", "127.0.0.1", "-p", str(port), "-k", ""]
    # On SIGTERM it would wait for its clients to leave.
    return Process(command, folder / "postgres.log", None, is_ready, signal.SIGINT, user), url


def new_redis(folder: Path) -> tuple[Process, str]:
    """With its URL. It comes back empty."""
    port = free_port()
    url = f"redis://127.0.0.1:{port}/0"

    def is_ready() -> bool:
        try:
            with redis.Redis.from_url(url) as client:
                return bool(client.ping())
        except redis.ConnectionError:
            return False

    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    return Process(command, folder / "redis.log", None, is_ready), url
