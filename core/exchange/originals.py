"""Stores files under their hash, so that a repeat takes no room and a user's file name never becomes a path."""

import errno
import hashlib
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from io import BufferedReader
from pathlib import Path, PureWindowsPath
from typing import cast

from django.apps import apps
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage
from django.utils import timezone

from common.faults import Fault, Refused
from common.files import atomic_write
from common.messages import say
from common.text import tidy
from core.exchange.models import InboxFile
from core.scope import unscoped

logger = logging.getLogger(__name__)

GRACE = timedelta(days=1)
_DISCARDED = "discarded"


class StorageFailed(Refused, OSError):
    """The disk or the bucket is at fault, not the input: the same request may succeed later."""


@contextmanager
def _storage() -> Iterator[None]:
    """Turn an OSError into `StorageFailed`. The cause may name a server or a folder, so it is only logged."""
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


def _discarded(sha256: str) -> str:
    return f"{_DISCARDED}/{sha256}"


def _places(sha256: str) -> tuple[str, ...]:
    """List where to look for a file. The first place comes again, because the file may be moved back meanwhile."""
    return _path(sha256), _discarded(sha256), _path(sha256)


@_storage()
def _read_if_intact(sha256: str) -> bytes | None:
    for place in _places(sha256):
        with suppress(FileNotFoundError), default_storage.open(place) as file:
            data = bytes(file.read())
            return data if hashlib.sha256(data).hexdigest() == sha256 else None
    return None


def is_whole(sha256: str) -> bool:
    return any(_is_whole_at(place, sha256) for place in _places(sha256))


@_storage()
def _is_whole_at(place: str, sha256: str) -> bool:
    try:
        with default_storage.open(place) as file:
            return hashlib.file_digest(cast(BufferedReader, file.file), "sha256").hexdigest() == sha256
    except FileNotFoundError:
        return False


def plain_name(name: str) -> str:
    """Strip the folders that some browsers send with a file name, and shorten it to fit its column."""
    return tidy(PureWindowsPath(name).name)[-255:] or "file"


def store(data: bytes) -> str:
    """Store the bytes and return their hash. Call it before committing the row that names the file."""
    sha256 = hashlib.sha256(data).hexdigest()
    if not _is_whole_at(_path(sha256), sha256):
        _save(_path(sha256), data)
    return sha256


def hold(data: bytes) -> str:
    """Keep the bytes readable for a day, for a form that may not be saved, and return their hash."""
    sha256 = hashlib.sha256(data).hexdigest()
    _save(_discarded(sha256), data)
    return sha256


def discard(sha256: str) -> None:
    """Set a file aside for deletion. Call it before deleting the rows that name the file.

    It stays readable for a day, for a backup that is under way and for a new row that names the same bytes.
    """
    if (data := _read_if_intact(sha256)) is not None:
        _save(_discarded(sha256), data)
    with _storage():
        default_storage.delete(_path(sha256))


def clear_discarded() -> None:
    """Remove for good what was discarded a day ago. A file that some row still names is put back."""
    naming = [model for model in apps.get_models() if any(each.name == "sha256" for each in model._meta.fields)]
    with _storage(), suppress(FileNotFoundError):  # nothing was ever discarded
        for name in default_storage.listdir(_DISCARDED)[1]:
            if default_storage.get_modified_time(_discarded(name)) < timezone.now() - GRACE:
                is_named = any(model._base_manager.filter(sha256=name).exists() for model in naming)
                if is_named and (data := _read_if_intact(name)) is not None:
                    store(data)
                default_storage.delete(_discarded(name))


@_storage()
def _save(place: str, data: bytes) -> None:
    if isinstance(default_storage, FileSystemStorage):
        _write(Path(default_storage.path(place)), data)
    else:
        default_storage.save(place, ContentFile(data))


def _write(path: Path, data: bytes) -> None:
    """Write the file atomically and flush it to disk: others may be reading it, and it may be the only copy."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(path, new_folders=2) as file:
        file.write(data)


def read(sha256: str) -> bytes:
    if (data := _read_if_intact(sha256)) is None:
        raise Refused.because(say("The stored file is missing or damaged. Tell the administrator."))
    return data


def damaged() -> Iterator[str]:
    """Describe each original that is missing or altered, for `citygate verify`."""
    with unscoped():
        files = dict(InboxFile.objects.exclude(sha256="").values_list("sha256", "name"))
    return (f"The original of {name} is missing or altered." for sha256, name in files.items() if not is_whole(sha256))
