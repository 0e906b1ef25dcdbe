"""Files as they came in, stored under their hash: a repeat takes no room, and a user's file name is never a path."""

import hashlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

from django.core.files.storage import default_storage

from common.faults import Refused
from common.messages import say
from common.text import tidy
from exchange.models import InboxFile
from parties.scope import unscoped


def _path(sha256: str) -> str:
    return f"{sha256[:2]}/{sha256}"


def _if_whole(sha256: str) -> bytes | None:
    try:
        with default_storage.open(_path(sha256)) as file:
            data = bytes(file.read())
    except FileNotFoundError:
        return None
    return data if hashlib.sha256(data).hexdigest() == sha256 else None


def is_whole(sha256: str) -> bool:
    try:
        with Path(default_storage.path(_path(sha256))).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == sha256
    except FileNotFoundError:
        return False


def plain_name(name: str) -> str:
    """Without the folders that some browsers send, and short enough to store."""
    return tidy(PureWindowsPath(name).name)[-255:] or "file"


def keep(data: bytes) -> str:
    sha256 = hashlib.sha256(data).hexdigest()
    if not is_whole(sha256):
        _write(Path(default_storage.path(_path(sha256))), data)
    return sha256


def _write(path: Path, data: bytes) -> None:
    """Whole or not at all, as another process may be reading it; and to disk, as it may soon be the only copy."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{secrets.token_hex(8)}.new")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def read(sha256: str) -> bytes:
    if (data := _if_whole(sha256)) is None:
        raise Refused.because(say("The stored file is missing or damaged. Tell the administrator."))
    return data


def damaged() -> Iterator[str]:
    with unscoped():
        files = dict(InboxFile.objects.exclude(sha256="").values_list("sha256", "name"))
    return (f"The original of {name} is missing or altered." for sha256, name in files.items() if not is_whole(sha256))
