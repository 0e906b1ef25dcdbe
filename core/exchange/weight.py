"""Decides which files are too heavy for a request, so that a web process stays under 400 MiB.

A worker takes those. `make bench` measures the memory.
"""

import io
import zipfile
from contextlib import suppress
from decimal import Decimal

from common.faults import Refused
from common.messages import say
from formats.tables import limits
from formats.tables.sources import InputFile, is_text, read_sheets

# A row of a flat list becomes up to seven records, which are all held until they are stored.
ROWS = 5_000
UNPACKED_BYTES = 4 * limits.MIB
# The most stored records that a request may compare a file with.
STORED_RECORDS = 80_000

_ZIP = b"PK"


class TooHeavy(Exception):
    """The file must be left to a worker. Nothing has been stored."""


def unpacks_large(source: InputFile) -> bool:
    """Return whether a workbook or an archive unpacks to too much.

    Ask this before looking for its importer, because recognising it may unpack all of it.
    """
    if is_text(source):
        return False
    if len(source.data) > UNPACKED_BYTES or _unpacked_size(source.data, depth=2) > UNPACKED_BYTES:
        return True
    try:
        # A tiny workbook can repeat a row many times, or have a value in a very distant row.
        read_sheets(source, lambda text: False, ROWS)
    except Refused as refusal:
        return refusal.faults[0].message == say(
            "The file has more rows than the limit of {limit}.", limit=Decimal(ROWS)
        )
    return False


def is_long(source: InputFile) -> bool:
    """Return whether a text file has too many rows or bytes."""
    data = source.data
    return is_text(source) and (len(data) > UNPACKED_BYTES or max(data.count(b"\n"), data.count(b"\r")) > ROWS)


def _unpacked_size(data: bytes, depth: int) -> int:
    """Add up the unpacked size, with that of nested workbooks. Stop counting once it is over the limit."""
    if not (depth and data.startswith(_ZIP)):
        return 0
    size = 0
    # A damaged archive raises almost anything, and its reader says what is wrong.
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        for member in archive.infolist()[: limits.PACKED_FILES]:
            if size <= UNPACKED_BYTES and member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                with suppress(Exception), archive.open(member) as stream:
                    size += _unpacked_size(stream.read(member.file_size), depth - 1)
    return size
