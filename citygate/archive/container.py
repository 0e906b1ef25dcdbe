"""The archive file: a ZIP whose comment ends in the SHA-256 of all before it. No member is extracted by name."""

import hashlib
import os
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from citygate.archive.manifest import MEMBER, Manifest, damaged
from common.faults import Refused
from common.files import atomic_write
from common.messages import say

# The limit for what is held in memory at once: the manifest, a stored file or a row.
MOST_BYTES = 256 * 2**20
_MARK = b"citygate-backup sha256 "
_HEX = 64
_BLOCK = 2**20


@contextmanager
def created(path: Path) -> Iterator[ZipFile]:
    """Create an archive atomically, readable by its owner alone."""
    with atomic_write(path, 0o600, ".citygate-backup-") as file:
        with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive:
            yield archive
            archive.comment = _MARK + b"0" * _HEX
        file.write(_checksum(file))


def add(archive: ZipFile, name: str, parts: Iterable[bytes]) -> str:
    """Add a member, and return its SHA-256."""
    digest = hashlib.sha256()
    with archive.open(name, "w", force_zip64=True) as member:
        for part in parts:
            digest.update(part)
            member.write(part)
    return digest.hexdigest()


def stated_checksum(file: IO[bytes]) -> str:
    """Return the checksum at the end of the file, or "" if the file does not end as an archive does."""
    file.seek(max(0, file.seek(0, os.SEEK_END) - len(_MARK) - _HEX))
    end = file.read()
    return end.removeprefix(_MARK).decode("latin-1") if end.startswith(_MARK) else ""


@contextmanager
def opened(file: IO[bytes]) -> Iterator[tuple[ZipFile, Manifest]]:
    """Check every byte of an archive, and yield it with its manifest."""
    if not (stated := stated_checksum(file)):
        raise Refused.because(say("This is not an archive of `citygate backup`, or its end is missing."))
    if stated != _checksum(file).decode():
        raise Refused.because(say("The archive is damaged, or was altered: its checksum does not fit."))
    try:
        archive = ZipFile(file)
        manifest = _checked(archive)
    except (BadZipFile, zlib.error, EOFError, ValueError, RuntimeError) as error:
        raise damaged(str(error)) from None
    with archive:
        yield archive, manifest


def lines(archive: ZipFile, name: str) -> Iterator[bytes]:
    with archive.open(name) as member:
        while line := member.readline(MOST_BYTES):
            if not line.endswith(b"\n"):
                raise damaged(name)
            yield line


def _checked(archive: ZipFile) -> Manifest:
    for info in archive.infolist():
        if info.compress_type not in (ZIP_DEFLATED, ZIP_STORED):
            raise damaged(info.filename)
        if info.file_size > MOST_BYTES and not info.filename.startswith("tables/"):
            raise Refused.because(say("A member of the archive is over {limit} MiB.", limit=MOST_BYTES // 2**20))
    names = archive.namelist()
    if MEMBER not in names or len(names) != len(set(names)):
        raise damaged(MEMBER)
    with archive.open(MEMBER) as member:
        manifest = Manifest.from_json(member.read(MOST_BYTES))
    digests = manifest.digests()
    if odd := set(names) ^ {MEMBER, *digests}:
        raise damaged(min(odd))
    for name, expected in digests.items():
        digest = hashlib.sha256()
        with archive.open(name) as member:
            while block := member.read(_BLOCK):
                digest.update(block)
        if digest.hexdigest() != expected:
            raise damaged(name)
    return manifest


def _checksum(file: IO[bytes]) -> bytes:
    """Calculate the checksum, and leave the file's position where the checksum is stored."""
    digest, left = hashlib.sha256(), file.seek(0, os.SEEK_END) - _HEX
    file.seek(0)
    while block := file.read(min(left, _BLOCK)):
        digest.update(block)
        left -= len(block)
    return digest.hexdigest().encode()
