"""Writing to disk so that a kill or a power cut leaves a file whole or absent."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO


@contextmanager
def written_whole(path: Path, mode: int = 0o666, prefix: str = ".", new_folders: int = 0) -> Iterator[IO[bytes]]:
    """A draft that takes the name once it is on disk. `new_folders` is how many of those above it may be new too."""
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
