"""The folder in which gunicorn's processes keep their counts, so that any of them can give the sum.

Each process takes a numbered slot, and counts in that slot's files. The successor of one that has ended takes its slot
and counts on: no count is lost, and the files do not pile up.
"""

import atexit
import itertools
import os
import shutil
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

_VARIABLE = "PROMETHEUS_MULTIPROC_DIR"
_MEMORY = "/dev/shm"


def prepare() -> None:
    """Create the folder. Call it in the master process, before that loads the portal."""
    # The files are mapped into memory. On a full disk, writing to one would kill the process.
    path = tempfile.mkdtemp(prefix="citygate-metrics-", dir=_MEMORY if os.access(_MEMORY, os.W_OK) else None)
    os.environ[_VARIABLE], master = path, os.getpid()

    @atexit.register
    def remove() -> None:
        if os.getpid() == master:  # its children inherit this
            shutil.rmtree(path, ignore_errors=True)


def forget(pid: int) -> None:
    """Free the slot of a process that has ended. It is called in the master process."""
    if shared := folder():
        for taken in shared.glob("*.slot"):
            if taken.readlink().name == str(pid):
                taken.unlink()


def folder() -> Path | None:
    return Path(path) if (path := os.environ.get(_VARIABLE)) else None


def slot() -> int:
    return _take_slot(os.getpid())


@cache
def _take_slot(pid: int) -> int:
    numbers = itertools.count()
    while True:
        with suppress(FileExistsError):
            Path(os.environ[_VARIABLE], f"{(number := next(numbers))}.slot").symlink_to(str(pid))
            return number
