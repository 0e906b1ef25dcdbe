"""Text files: their encoding, their separator, their rows."""

import codecs
import csv
import io
import re
from collections.abc import Callable
from itertools import islice
from typing import Any

from common.faults import Fault, Place, Refused
from common.messages import Message, say
from formats.tables import limits
from formats.tables.sheet import Sheet

SEPARATORS = ",;\t|"

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|\xc2[\xa0-\xbf]|\xe2\x80[\x80-\xbf]")
# What é, è, ê and ë of the DOS and Mac code pages turn into when read as Windows-1252.
_OTHER_CODE_PAGE = re.compile("[a-z][‚ƒ„‡ˆ‰ŠŽ]|[‚ˆ‰][a-z]")
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n]|\Z)', re.IGNORECASE)
_HEAD_ROWS = 60


def read_text(file: str, data: bytes, is_header: Callable[[str], bool], budget: limits.Budget) -> Sheet:
    limits.check_size(len(data), file, budget.file_bytes)
    text = _decode(file, data).lstrip("\ufeff").rstrip("\x1a")
    if "\x00" in text or text.startswith("%PDF") or text.lstrip()[:1] in ("<", "{"):
        raise Refused.because(say("This is not a table. Save it as .xlsx or as CSV."), file=file)
    if declared := _SEP_LINE.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda each: _headers_found(text[:100_000], each, is_header))
    if separator not in SEPARATORS:
        raise _refusal(file, 1, say("The separator must be a comma, a semicolon or a tab."))

    # Counted before the text is split, since a cell takes far more memory than its separator.
    budget.spend_cells(separators := text.count(separator))
    text = _without_space_after_quotes(text.replace("\r\r\n", "\r\n"), separator)
    rows: list[Any] = []
    try:
        for row in islice(_reader(text, separator, strict=True), budget.rows + 1):
            if len(row) > limits.COLUMNS:
                del row[max((index + 1 for index, cell in enumerate(row) if cell), default=0) :]
                limits.check_grid(len(rows) + 1, len(row), file)
            rows.append(row)
    except csv.Error as error:
        if "field limit" in str(error):
            message = say("A cell is too long, or a quotation mark is not closed.")
        else:
            message = say("A quotation mark is not closed, or text follows a closing one.")
        raise _refusal(file, len(rows) + 1, message) from None
    budget.spend_rows(len(rows))
    budget.spend_cells(max(0, len(rows) * max(map(len, rows), default=0) - separators))
    if _ends_mid_row(text, rows):
        raise _refusal(file, len(rows), say("The last row is cut short. Is the file complete?"))
    return Sheet(file, "", rows, separator)


def head_rows(head: bytes, is_header: Callable[[str], bool]) -> list[Any]:
    """The first rows of a file's first bytes. It forgives what `read_text` refuses, so that the cause can be told."""
    encoding = _marked_encoding(head) or ("utf-8" if _UTF8_LETTER.search(head) else "cp1252")
    lines = io.StringIO(head.decode(encoding, errors="replace"), newline="")
    text = "".join(islice(lines, 2 * _HEAD_ROWS))[:100_000]
    present = [each for each in SEPARATORS if each in text] or [","]
    separator = max(present, key=lambda each: _headers_found(text, each, is_header)) if present[1:] else present[0]
    return list(islice(_reader(text, separator, strict=False), _HEAD_ROWS))


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data[:2000])


def _decode(file: str, data: bytes) -> str:
    encoding = _marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
    if encoding is None and b"\x00" in data:
        return "\x00"
    if encoding is None and not _UTF8_LETTER.search(data):
        text = data.decode("cp1252", errors="replace")
        if "\ufffd" not in text and not _OTHER_CODE_PAGE.search(text):
            return text
    message = say("The text is not all UTF-8, UTF-16 or Windows-1252. Save the file as “CSV UTF-8” or as .xlsx.")
    raise _refusal(file, row, message)


def _unmarked_utf16(head: bytes) -> str | None:
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes) > 0:
            return encoding
    return None


def _without_space_after_quotes(text: str, separator: str) -> str:
    """`csv` takes spaces before a quoted cell, but not after it."""
    if '" ' not in text:
        return text
    mark = re.escape(separator)
    return re.sub(rf'(?<![^{mark}\r\n]) *+("(?:[^"]++|"")*+") *+', r"\1", text)


def _reader(text: str, separator: str, strict: bool) -> Any:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)


def _headers_found(head: str, separator: str, is_header: Callable[[str], bool]) -> int:
    rows = islice(_reader(head, separator, strict=False), _HEAD_ROWS)
    return max((sum(map(is_header, filter(None, row[: limits.COLUMNS]))) for row in rows), default=0)


def _ends_mid_row(text: str, rows: list[list[str]]) -> bool:
    """No final line end, and fewer cells than the rows before it all have."""
    if text.endswith(("\n", "\r")) or len(rows) < 2:
        return False
    widths = {len(row) for row in rows[-20:-1] if len(row) > 1}
    return len(widths) == 1 and len(rows[-1]) < widths.pop() and any(cell.strip() for cell in rows[-1])


def _refusal(file: str, row: int, message: Message) -> Refused:
    return Refused([Fault(message, Place(file, row=row))])
