"""Collects the files that gateways drop in each party's watched folder.

Other programs write there, so symbolic links are never followed.
"""

import logging
import os
import stat
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from urllib.parse import quote

from django.conf import settings
from django.db import IntegrityError, transaction

from common.faults import Fault, Refused
from common.messages import say
from core.exchange import jobs, loading, originals
from core.exchange.models import InboxFile
from core.exchange.reports import NO_REPORT
from core.parties.columns import TSO
from core.parties.models import Party
from core.scope import Channel, Role, Viewer, acting_as
from formats.tables import limits
from formats.tables.sources import name_of

logger = logging.getLogger(__name__)

INBOX, SET_ASIDE = "inbox", "set-aside"
_TEMPORARY_STARTS = (".", "~")
_TEMPORARY_ENDS = (".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".lock", "~")
# A limit for each party in each round, so that many files from one party do not delay the others.
_SECONDS_PER_PARTY = 1


@dataclass(frozen=True, slots=True)
class Arrival:
    """A file as it was seen in a folder. Any change to the file gives it another `receipt`."""

    name: str
    size: int
    modified: int
    receipt: uuid.UUID


def folder_of(party: Party) -> Path:
    return Path(settings.PARTY_FOLDERS, escaped(party.code))


def escaped(code: str) -> str:
    """Turn a party's code, which can be any text, into a safe and unique folder name."""
    name = quote(code, safe="")
    return f"%2E{name[1:]}" if name.startswith(".") else name


def viewer_of(party: Party) -> Viewer:
    return Viewer(None, party.pk, None if party.role == TSO else party.pk, Role.ENGINEER, Channel.FOLDER)


def collect() -> None:
    """Queue the files that have stopped changing."""
    for party in Party._base_manager.order_by("pk"):
        with logging_errors(folder_of(party)), acting_as(viewer_of(party)):
            settings.PARTY_FOLDERS.mkdir(parents=True, exist_ok=True)
            with open_folder(folder_of(party)) as own, open_folder(INBOX, own) as inbox:
                _collect(party, own, inbox)


def _collect(party: Party, own: int, inbox: int) -> None:
    seen = (_finished_arrival(party, inbox, name) for name in os.listdir(inbox))
    until = time.monotonic() + _SECONDS_PER_PARTY
    for arrival in sorted(filter(None, seen), key=lambda each: (each.modified, each.name)):
        with logging_errors(folder_of(party) / INBOX / arrival.name):
            stored = InboxFile.objects.filter(receipt=arrival.receipt).only("sha256").first()
            if (file := stored or _take(party, inbox, arrival)) and _finished_arrival(
                party, inbox, arrival.name
            ) == arrival:
                _clear_away(file, arrival.name, own, inbox)
            if not stored and time.monotonic() > until:
                return


def _finished_arrival(party: Party, inbox: int, name: str) -> Arrival | None:
    """Return the file if it is a regular one that has stopped changing."""
    if name.startswith(_TEMPORARY_STARTS) or name.lower().endswith(_TEMPORARY_ENDS):
        return None
    try:
        about = os.stat(name, dir_fd=inbox, follow_symlinks=False)
    except FileNotFoundError:
        return None
    # This uses the change time, because a sender can set the modification time to anything.
    if not stat.S_ISREG(about.st_mode) or about.st_nlink > 1 or time.time() - about.st_ctime < settings.SETTLE_SECONDS:
        return None
    marks = party.pk, name, about.st_ino, about.st_size, about.st_mtime_ns, about.st_ctime_ns
    return Arrival(name, about.st_size, about.st_mtime_ns, uuid.uuid5(uuid.NAMESPACE_OID, ascii(marks)))


def _take(party: Party, inbox: int, arrival: Arrival) -> InboxFile | None:
    """Queue the file. Return None if it changed meanwhile, or if another worker queued it first."""
    name, data, faults = originals.plain_name(name_of(Path(arrival.name))), b"", []
    try:
        limits.check_size(arrival.size, name, limits.BULK_BYTES)
        data = _read(inbox, arrival)
    except Refused as refusal:
        faults = [*refusal.faults, Fault(say("It was moved to the folder “{name}”.", name=SET_ASIDE), level="note")]
    if _finished_arrival(party, inbox, arrival.name) != arrival:
        return None
    file = InboxFile(name=name, size=arrival.size, party=party, channel=Channel.FOLDER, report=NO_REPORT)
    file.receipt, file.sha256 = arrival.receipt, "" if faults else originals.store(data)
    with suppress(IntegrityError), transaction.atomic():
        jobs.begin(file, load=True, queue=True)
        if faults:
            loading.refuse(file, faults)
        return file
    return None


def _read(inbox: int, arrival: Arrival) -> bytes:
    try:
        with os.fdopen(os.open(arrival.name, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK, dir_fd=inbox), "rb") as file:
            return file.read(arrival.size)
    except OSError as error:
        raise Refused.because(say("The file cannot be read: {cause}.", cause=error.strerror or str(error))) from None


def _clear_away(file: InboxFile, name: str, own: int, inbox: int) -> None:
    """Delete the file from the folder, or move it aside if it could not be read."""
    with suppress(FileNotFoundError):  # another worker was first
        if file.sha256:
            os.unlink(name, dir_fd=inbox)
            return
        with open_folder(SET_ASIDE, own) as aside:
            os.rename(
                name, os.fsdecode(b"%d-%b" % (file.pk, os.fsencode(name)[-200:])), src_dir_fd=inbox, dst_dir_fd=aside
            )


@contextmanager
def open_folder(folder: Path | str, within: int | None = None) -> Iterator[int]:
    """Create the folder if needed, and give its file descriptor. A symbolic link is refused."""
    with suppress(FileExistsError):
        os.mkdir(folder, dir_fd=within)
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW, dir_fd=within)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


@contextmanager
def logging_errors(path: Path) -> Iterator[None]:
    """Log an OSError about `path` once, and suppress it."""
    try:
        yield
    except OSError as error:
        _warn_once(path, error.strerror)


@lru_cache(maxsize=1_000)
def _warn_once(path: Path, cause: str) -> None:
    logger.error("%r cannot be used: %s", str(path), cause)
