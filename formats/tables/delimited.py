"""Reads CSV and other delimited text: its separator and its rows."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

from common.faults import Fault, Place, Refused
from common.messages import Message, say
from formats.decoding import encoding_of, is_binary
from formats.tables import limits
from formats.tables.sheet import Sheet

SEPARATORS = ",;\t|"

_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n]|\Z)', re.IGNORECASE)
_HEAD_ROWS = 60
_TOO_LONG = say("A cell is too long, or a quotation mark is not closed.")


def read_text(file: str, data: bytes, is_header: Callable[[str], bool], budget: limits.Budget) -> Sheet:
    limits.check_size(len(data), file, budget.file_bytes)
    return read_first_chunk(file, next(text_chunks(file, data, len(data) + 1))[0], is_header, budget)


def text_chunks(file: str, data: bytes, size: int) -> Iterator[tuple[str, bool]]:
    """Yield the text in chunks of whole rows, each of about `size` bytes, with whether it is the last.

    The last chunk takes the remainder too, so it is never short.
    """
    try:
        decoder, rest = codecs.getincrementaldecoder(encoding_of(file, data))(), ""
    except Refused:
        if is_binary(data):
            raise _no_table(file) from None
        raise

    def decoded(part: bytes, is_last: bool) -> str:
        if "\x00" in (text := decoder.decode(part, is_last)):
            raise _no_table(file)
        return text

    last = max(len(data) // size - 1, 0) * size
    for start in range(0, last, size):
        text = rest + decoded(data[start : start + size], False)
        if not (end := _end_of_last_row(text)):
            raise Refused.because(_TOO_LONG, file=file)
        rest = text[end:]
        yield text[:end], False
    yield (rest + decoded(data[last:], True)).rstrip("\x1a"), True


def _end_of_last_row(text: str) -> int:
    """Find the last line end outside quotes. If a stray quotation mark hides most of them, take the very last."""
    mark = "\n" if "\n" in text else "\r"
    last = end = text.rfind(mark) + 1
    quotes = text.count('"', 0, end)
    while quotes % 2:
        earlier = text.rfind(mark, 0, end - 1) + 1
        quotes, end = quotes - text.count('"', earlier, end), earlier
    return end if 2 * end > last else last


def read_first_chunk(file: str, text: str, is_header: Callable[[str], bool], budget: limits.Budget) -> Sheet:
    separator, text = _separator(file, text.lstrip("\ufeff"), is_header)
    return Sheet(file, "", parse_rows(file, text, separator, budget, 0), separator)


def _separator(file: str, text: str, is_header: Callable[[str], bool]) -> tuple[str, str]:
    """Find the separator, and return it with the text, less any `sep=` line."""
    if text.startswith("%PDF") or text.lstrip()[:1] in ("<", "{"):
        raise _no_table(file)
    if declared := _SEP_LINE.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _likeliest(SEPARATORS, text[:100_000], is_header)
    if separator not in SEPARATORS:
        raise _refusal_at(file, 1, say("The separator must be a comma, a semicolon or a tab."))
    return separator, text


def parse_rows(file: str, text: str, separator: str, budget: limits.Budget, before: int) -> list[Any]:
    """Split text into rows of cells. `before` counts the rows of earlier chunks."""
    # Counted before the text is split, since a cell takes far more memory than its separator.
    budget.spend_cells(separators := text.count(separator))
    text = _without_space_after_quotes(text.replace("\r\r\n", "\r\n"), separator)
    rows: list[Any] = []
    try:
        for row in islice(_reader(text, separator, strict=True), budget.rows + 1):
            if len(row) > limits.COLUMNS:
                del row[max((index + 1 for index, cell in enumerate(row) if cell), default=0) :]
                limits.check_grid(before + len(rows) + 1, len(row), file)
            rows.append(row)
    except csv.Error as error:
        if "field limit" in str(error):
            message = _TOO_LONG
        else:
            message = say("A quotation mark is not closed, or text follows a closing one.")
        raise _refusal_at(file, before + len(rows) + 1, message) from None
    budget.spend_rows(len(rows))
    budget.spend_cells(max(0, len(rows) * max(map(len, rows), default=0) - separators))
    if _ends_mid_row(text, rows):
        raise _refusal_at(file, before + len(rows), say("The last row is cut short. Is the file complete?"))
    return rows


def head_rows(head: str, is_header: Callable[[str], bool]) -> list[Any]:
    """Return the first rows of a file's head.

    It accepts what `read_text` refuses, so that a faulty file is still recognised and its fault reported.
    """
    lines = io.StringIO(head, newline="")
    text = "".join(islice(lines, 2 * _HEAD_ROWS))[:100_000]
    present = [each for each in SEPARATORS if each in text] or [","]
    separator = _likeliest(present, text, is_header) if present[1:] else present[0]
    return list(islice(_reader(text, separator, strict=False), _HEAD_ROWS))


def _without_space_after_quotes(text: str, separator: str) -> str:
    """Remove the spaces around quoted cells. `csv` accepts them before such a cell, but not after it."""
    if '" ' not in text:
        return text
    mark = re.escape(separator)
    return re.sub(rf'(?<![^{mark}\r\n]) *+("(?:[^"]++|"")*+") *+', r"\1", text)


def _reader(text: str, separator: str, strict: bool) -> Any:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)


def _likeliest(separators: Iterable[str], head: str, is_header: Callable[[str], bool]) -> str:
    """Choose the separator that gives most known headers. If none gives any, choose the one that gives most names."""

    def rank(separator: str) -> tuple[int, int]:
        rows = [row[: limits.COLUMNS] for row in islice(_reader(head, separator, strict=False), _HEAD_ROWS)]
        known = max((sum(map(is_header, filter(None, row))) for row in rows), default=0)
        return known, 0 if known else max((sum(cell[:1].isalpha() for cell in row) for row in rows), default=0)

    return max(separators, key=rank)


def _ends_mid_row(text: str, rows: list[list[str]]) -> bool:
    """Tell whether the text is cut short: it has no final line end, and its last row is the shortest."""
    if text.endswith(("\n", "\r")) or len(rows) < 2:
        return False
    widths = {len(row) for row in rows[-20:-1] if len(row) > 1}
    return len(widths) == 1 and len(rows[-1]) < widths.pop() and any(cell.strip() for cell in rows[-1])


def _no_table(file: str) -> Refused:
    return Refused.because(say("This is not a table. Save it as .xlsx or as CSV."), file=file)


def _refusal_at(file: str, row: int, message: Message) -> Refused:
    return Refused([Fault(message, Place(file, row=row))])
