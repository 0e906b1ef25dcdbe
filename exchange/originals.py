"""The files as they came in, stored under their hash: a repeat takes no room, and a user's file name never a path."""

import hashlib
from collections.abc import Iterator

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from exchange.models import InboxFile
from parties.scope import unscoped


def _path(sha256: str) -> str:
    return f"inbox/{sha256[:2]}/{sha256}"


def _is_whole(sha256: str) -> bool:
    return default_storage.exists(_path(sha256)) and hashlib.sha256(read(sha256)).hexdigest() == sha256


def keep(data: bytes) -> str:
    sha256 = hashlib.sha256(data).hexdigest()
    if not _is_whole(sha256):
        default_storage.save(_path(sha256), ContentFile(data))
    return sha256


def read(sha256: str) -> bytes:
    with default_storage.open(_path(sha256)) as file:
        return bytes(file.read())


def damaged() -> Iterator[str]:
    with unscoped():
        files = dict(InboxFile.objects.values_list("sha256", "name"))
    return (f"The original of {name} is missing or altered." for sha256, name in files.items() if not _is_whole(sha256))
