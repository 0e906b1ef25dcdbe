"""Files as they came in, stored under their hash: a repeat takes no room, and a user's file name is never a path."""

import errno
import hashlib
import logging
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage

from common.faults import Fault, Refused
from common.messages import say
from common.text import tidy
from exchange.models import InboxFile
from parties.scope import unscoped

logger = logging.getLogger(__name__)


class StorageFailed(Refused, OSError):
    """The disk or the bucket is at fault, not the input: the same request may succeed later."""


@contextmanager
def _storage() -> Iterator[None]:
    """The cause may name a server or a folder, so it goes to the log and not to the user."""
    try:
        yield
    except OSError as error:
        logger.error("The file storage failed: %s", error)
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            message = say("The server’s disk is full, so nothing was saved. Tell the administrator.")
        else:
            message = say("The file storage cannot be used. Nothing was saved. Try again, or tell the administrator.")
        failure = StorageFailed([Fault(message)])
        failure.errno, failure.strerror = error.errno, error.strerror or str(error)
        raise failure from error


def _path(sha256: str) -> str:
    return f"{sha256[:2]}/{sha256}"


@_storage()
def _if_whole(sha256: str) -> bytes | None:
    try:
        with default_storage.open(_path(sha256)) as file:
            data = bytes(file.read())
    except FileNotFoundError:
        return None
    return data if hashlib.sha256(data).hexdigest() == sha256 else None


@_storage()
def is_whole(sha256: str) -> bool:
    try:
        with default_storage.open(_path(sha256)) as file:
            return hashlib.file_digest(file.file, "sha256").hexdigest() == sha256
    except FileNotFoundError:
        return False


def plain_name(name: str) -> str:
    """Without the folders that some browsers send, and short enough to store."""
    return tidy(PureWindowsPath(name).name)[-255:] or "file"


def keep(data: bytes) -> str:
    """Call it before the row that names the file is committed."""
    sha256 = hashlib.sha256(data).hexdigest()
    if not is_whole(sha256):
        with _storage():
            if isinstance(default_storage, FileSystemStorage):
                _write(Path(default_storage.path(_path(sha256))), data)
            else:
                default_storage.save(_path(sha256), ContentFile(data))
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
    if os.name == "posix":
        # A name is on disk only once its folder is, and the two folders above the file may be new too.
        for folder in path.parents[:3]:
            _sync(folder)


def _sync(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def read(sha256: str) -> bytes:
    if (data := _if_whole(sha256)) is None:
        raise Refused.because(say("The stored file is missing or damaged. Tell the administrator."))
    return data


def damaged() -> Iterator[str]:
    with unscoped():
        files = dict(InboxFile.objects.exclude(sha256="").values_list("sha256", "name"))
    return (f"The original of {name} is missing or altered." for sha256, name in files.items() if not is_whole(sha256))
