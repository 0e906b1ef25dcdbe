"""Writes outgoing messages to each receiver's outbox folder, where gateways fetch them.

Other programs write there too, so symbolic links are never followed.
"""

import hashlib
import os
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.db import transaction

from common.faults import Refused
from core.database import advisory_lock
from core.exchange import originals
from core.exchange.folders import escaped, folder_of, logging_errors, open_folder
from market.models import MarketMessage, Outcome

OUTBOX = "outbox"
_LOCK = "outbox folders"
_DRAFT = ".draft.tmp"
_NAME_BYTES = 200


def outbox_of(message: MarketMessage) -> Path:
    """Return the receiver's outbox. A company's folder starts with @, which is escaped in a party's code."""
    own = folder_of(message.party) if message.party else Path(settings.PARTY_FOLDERS, f"@{escaped(message.company)}")
    return own / OUTBOX


def write_waiting(seconds: float = 1) -> None:
    """Write the waiting messages, oldest first. A folder that fails delays only its own later files."""
    until, failed = time.monotonic() + seconds, set()
    waiting = MarketMessage._base_manager.filter(outcome=Outcome.WAITING)
    for message in waiting.select_related("party").defer("faults").order_by("pk"):
        if (folder := outbox_of(message)) in failed:
            continue
        failed.add(folder)
        with logging_errors(folder):
            _deliver(message)
            failed.remove(folder)
        if time.monotonic() > until:
            return


def _deliver(message: MarketMessage) -> None:
    """Write the file before the row is committed, so that a crash can repeat a file but never lose one."""
    try:
        data = originals.read(message.sha256)
    except Refused as refusal:
        raise OSError(0, f"{message.name}: {refusal}") from None
    with transaction.atomic():
        advisory_lock(_LOCK)
        if MarketMessage._base_manager.filter(pk=message.pk, outcome=Outcome.WAITING).update(outcome=Outcome.SENT):
            with _outbox(message) as outbox:
                plain, numbered = _names(message)
                _write(outbox, plain if _digest(outbox, plain) in (None, message.sha256) else numbered, data)


def withdraw(message: MarketMessage) -> None:
    """Take its file out of the outbox folder, if it is still there. Call it in the transaction that deletes the row."""
    advisory_lock(_LOCK)
    with _outbox(message) as outbox:
        for name in _names(message):
            if _digest(outbox, name) == message.sha256:
                with suppress(FileNotFoundError):  # the gateway was first
                    os.unlink(name, dir_fd=outbox)


def _names(message: MarketMessage) -> tuple[str, str]:
    """Return the file's name, and a numbered one for when an unfetched file has that name already."""
    name = Path(message.name.encode()[-_NAME_BYTES:].decode(errors="ignore").lstrip(".") or "file")
    return name.name, f"{name.stem}.{message.pk}{name.suffix}"


@contextmanager
def _outbox(message: MarketMessage) -> Iterator[int]:
    settings.PARTY_FOLDERS.mkdir(parents=True, exist_ok=True)
    with open_folder(outbox_of(message).parent) as own, open_folder(OUTBOX, own) as outbox:
        yield outbox


def _digest(outbox: int, name: str) -> str | None:
    """Return the file's hash: None if the name is free, and empty if it is not a regular file."""
    try:
        if not stat.S_ISREG(os.stat(name, dir_fd=outbox, follow_symlinks=False).st_mode):
            return ""
        with os.fdopen(os.open(name, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK, dir_fd=outbox), "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except FileNotFoundError:
        return None


def _write(outbox: int, name: str, data: bytes) -> None:
    """Write the file under a temporary name and rename it, so that a gateway never fetches half of it."""
    with suppress(FileNotFoundError):
        os.unlink(_DRAFT, dir_fd=outbox)
    with os.fdopen(os.open(_DRAFT, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666, dir_fd=outbox), "wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    os.rename(_DRAFT, name, src_dir_fd=outbox, dst_dir_fd=outbox)
    os.fsync(outbox)
