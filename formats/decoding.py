"""Turns the bytes of users' files into text. They may be UTF-8, UTF-16 with a byte order mark, or Windows-1252."""

import math
import re

from charset_normalizer import CharsetMatch, from_bytes

from common.faults import Fault, Place, Refused
from common.messages import say

UNREADABLE_TEXT = say(
    "The text is not all UTF-8, Windows-1252, or UTF-16 with a byte order mark. Save the file as UTF-8, which Excel "
    "calls “CSV UTF-8”."
)

# Nearly any bytes are valid Windows-1252. These show that a file is something else, and would come out garbled.
_NOT_WINDOWS_1252 = re.compile(
    rb"""
    [\x00\x81-\x90\x9d\xc2\xc3\xe2\xef]  # naming the possible first bytes keeps the search fast
    (?: (?<=\xc3)[\x80-\xbf] | (?<=\xc2)[\xa0-\xbf] | (?<=\xe2)\x80 | (?<=\xef)\xbb\xbf  # a part of the file is UTF-8
      | (?<=[a-z][\x82-\x84\x87-\x8a\x8e]) | (?<=[\x82\x88\x89])[a-z]  # accents of the DOS and Mac code pages
      | (?<=[\x00\x81\x8d\x8f\x90\x9d])  # bytes that stand for no character
    )
    """,
    re.VERBOSE,
)


def _best_match(data: bytes) -> CharsetMatch | None:
    # The library also scores how much a sample looks like prose. By that score it misreads or rejects tables of codes
    # and numbers, so the sample is one byte and any score passes. The byte order mark then decides, and else whether
    # the whole file is valid UTF-8.
    return from_bytes(
        data,
        cp_isolation=["utf_8", "utf_16", "cp1252"],
        steps=1,
        chunk_size=1,
        threshold=math.inf,
        preemptive_behaviour=False,
    ).best()


def encoding_of(file: str, data: bytes) -> str:
    """Return the name of the codec that reads all of `data`. Raise `Refused` if there is none."""
    match = _best_match(data)
    if (
        match is None
        or (match.encoding == "cp1252" and _NOT_WINDOWS_1252.search(data))
        or (match.encoding == "utf_8" and b"\0" in data[:2])  # UTF-16 without its mark can be valid UTF-8
    ):
        raise Refused([Fault(UNREADABLE_TEXT, Place(file, row=_first_row_not_in_utf_8(data)))])
    return match.encoding


def _first_row_not_in_utf_8(data: bytes) -> int | None:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        return data.count(b"\n", 0, error.start) + 1
    return None


def is_binary(data: bytes) -> bool:
    """Tell whether a file that cannot be decoded is no text at all, as an image or a workbook is."""
    return re.search(rb"[\x00-\x08]{2}", data) is not None


def decode_leniently(data: bytes) -> str:
    """Decode a name or a preview, where refusing would not help. What cannot be read becomes U+FFFD."""
    match = _best_match(data)
    return str(match) if match else data.decode("ascii", errors="replace")


def decode_head(data: bytes, size: int) -> str:
    """Decode about the first `size` bytes, to tell what kind of file it is. `size` must be even."""
    # A cut inside a character would make the head invalid in its own encoding.
    while 2 < size < len(data) and not data[size - 2 : size].isascii():
        size -= 2
    return decode_leniently(data[:size])
