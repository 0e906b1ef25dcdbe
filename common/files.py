"""Writing to disk so that a kill or a power cut leaves a file whole or absent."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO


@contextmanager
def atomic_write(path: Path, mode: int = 0o666, prefix: str = ".", new_folders: int = 0) -> Iterator[IO[bytes]]:
    """Write to a temporary file, and rename it to `path` once it is on disk.

    `new_folders` says how many of the folders above `path` may have just been made, and so must be synced too.
    """
    draft = path.with_name(f"{prefix}{secrets.token_hex(8)}.new")
    try:
        with open(draft, "x+b", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    if os.name == "posix":  # a name is on disk only once its folder is
        for folder in path.parents[: 1 + new_folders]:
            _sync(folder)


def _sync(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
