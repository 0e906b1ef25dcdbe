"""Brings a MIA message or an NPS export into UTF-8 with LF or CR LF line ends, however an editor saved it."""

import codecs

from common.faults import BadValue, Refused
from formats.decoding import UNREADABLE_TEXT, decode_head, encoding_of
from formats.mia.codes import Code
from formats.mia.faults import Faults

HEAD_BYTES = 16_384


def normalised(data: bytes, faults: Faults) -> bytes:
    """Convert the whole file, or raise `Refused`. A file that needs no change is not copied."""
    try:
        encoding = encoding_of("", data)
    except Refused as refusal:
        raise faults.refusal(BadValue(UNREADABLE_TEXT, Code.CONTENT), refusal.faults[0].place.row) from None
    return _with_line_feeds(
        data.removeprefix(codecs.BOM_UTF8) if encoding == "utf_8" else data.decode(encoding).encode()
    )


def normalised_head(data: bytes, size: int = HEAD_BYTES) -> bytes:
    """Convert the first `size` bytes, without refusing any."""
    return _with_line_feeds(decode_head(data, size).encode())


def _with_line_feeds(data: bytes) -> bytes:
    return data if b"\n" in data[:HEAD_BYTES].rstrip() else data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
