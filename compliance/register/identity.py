"""The `row_id` of an exported row: which record it is, and a short digest of each cell as it was exported.

It is letters, points and dashes, which no spreadsheet takes for a number or a date. The digests follow the order of
the table's columns, so a new column goes at the end. Custom fields come and go, so each of their digests follows a tag
that stands for the field.
"""

import zlib
from collections.abc import Iterable, Mapping
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from hashlib import blake2b
from string import ascii_letters
from typing import Any, NamedTuple

from common.dates import BELGIUM

ROW_ID = "row_id"
EMPTY = "."

_BASE = len(ascii_letters)
_DIGEST_LETTERS = 4


class Origin(NamedTuple):
    """An audit entry from before the export, and its digest. A register without that entry has other records' ids."""

    entry: int
    digest: str


class Identity(NamedTuple):
    """The parts of a `row_id`. `rows` is the length of the exported table, and `cells` holds the digests.

    `custom` holds a tag and a digest for each custom field that was filled.
    """

    record: int
    origin: Origin
    rows: int
    cells: str
    custom: str = ""

    def written(self, table: str) -> str:
        numbers = map(_letters, (self.record, self.rows, self.origin.entry))
        text = "-".join((*numbers, self.origin.digest, self.cells, *filter(None, [self.custom])))
        return f"{text}-{_check(table, text)}"

    def digests(self, columns: Iterable[str]) -> dict[str, str]:
        digests, start = {}, 0
        for name in columns:
            length = 1 if self.cells[start : start + 1] in ("", EMPTY) else _DIGEST_LETTERS
            digests[name] = self.cells[start : start + length] or EMPTY
            start += length
        return digests

    def custom_digests(self) -> dict[str, str]:
        """Return the digests of the custom fields that were filled, by tag."""
        parts = [self.custom[start : start + _DIGEST_LETTERS] for start in range(0, len(self.custom), _DIGEST_LETTERS)]
        return dict(zip(parts[::2], parts[1::2], strict=False))


def read_identity(text: str, table: str) -> Identity | None:
    """Parse a `row_id`. Return None if it is damaged or belongs to another table."""
    text, _, check = text.rpartition("-")
    parts = text.split("-")
    if len(parts) not in (5, 6) or len(text) > 5_000 or not text.isascii() or check != _check(table, text):
        return None
    record, rows, entry, origin, *digests = parts
    if not all(part.isalpha() and len(part) <= 10 for part in (record, rows, entry)):
        return None
    return Identity(_number(record), Origin(_number(entry), origin), _number(rows), *digests)


def digests_of(values: Iterable[Any]) -> str:
    return "".join(map(digest, values)).rstrip(EMPTY)


def custom_digests_of(values: Iterable[tuple[str, Any]]) -> str:
    """Return `Identity.custom` for these tags and their values."""
    return "".join(tag + digest(value) for tag, value in values if value is not None)


def field_tag(digests: Mapping[str, str]) -> str:
    """Return a custom field's tag, from the digests of its row in `fields`."""
    return digest(digests["party"] + digests["name"])


@lru_cache(maxsize=65_536, typed=True)
def digest(value: Any) -> str:
    if not (text := as_text(value)):
        return EMPTY
    return _short(int.from_bytes(blake2b(text.encode(errors="replace"), digest_size=6).digest()))


def as_text(value: Any) -> str:
    """Return a text that is the same for a stored value and for that value read back from a file."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    if isinstance(value, datetime):
        return value.astimezone(BELGIUM).isoformat(" ", "minutes")
    return "" if value is None else str(value)


def _check(table: str, text: str) -> str:
    return _short(zlib.crc32(f"{table}:{text}".encode()))


def _short(number: int) -> str:
    return _letters(number % _BASE**_DIGEST_LETTERS).rjust(_DIGEST_LETTERS, ascii_letters[0])


def _letters(number: int) -> str:
    text = ""
    while number or not text:
        number, digit = divmod(number, _BASE)
        text = ascii_letters[digit] + text
    return text


@lru_cache(maxsize=64)
def _number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * _BASE + ascii_letters.index(letter)
    return number
