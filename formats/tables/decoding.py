"""From a file's bytes to its text, a piece at a time."""

import codecs
import re
from collections.abc import Iterator

from common.faults import Fault, Place, Refused
from common.messages import Message, say
from formats.tables import limits

TOO_LONG = say("A cell is too long, or a quotation mark is not closed.")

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


def likely_encoding(head: bytes) -> str:
    return _marked_encoding(head) or ("utf-8" if _UTF8_LETTER.search(head) else "cp1252")


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data[:2000])


def _encoding(file: str, data: bytes) -> str:
    encoding = _marked_encoding(data)
    decoder, starts = codecs.getincrementaldecoder(encoding or "utf-8")(), range(0, len(data), limits.MIB)
    for start in starts:
        try:
            decoder.decode(data[start : start + limits.MIB], final=start == starts[-1])
        except UnicodeDecodeError as error:
            row = data.count(b"\n", 0, start + error.start) + 1
            break
    else:
        return encoding or "utf-8"
    if encoding is None and b"\x00" in data:
        raise no_table(file)
    if encoding is None and not _UTF8_LETTER.search(data):
        texts = (data[start : start + limits.MIB + 1].decode("cp1252", errors="replace") for start in starts)
        if not any("\ufffd" in text or (not text.isascii() and _OTHER_CODE_PAGE.search(text)) for text in texts):
            return "cp1252"
    message = say("The text is not all UTF-8, UTF-16 or Windows-1252. Save the file as “CSV UTF-8” or as .xlsx.")
    raise refusal_at(file, row, message)


def texts_of(file: str, data: bytes, size: int) -> Iterator[tuple[str, bool]]:
    """Whole rows, and whether they are the last. That piece takes the remainder too, so it is never short."""
    decoder, rest = codecs.getincrementaldecoder(_encoding(file, data))(), ""

    def decoded(part: bytes, is_last: bool) -> str:
        if "\x00" in (text := decoder.decode(part, is_last)):
            raise no_table(file)
        return text

    last = max(len(data) // size - 1, 0) * size
    for start in range(0, last, size):
        text = rest + decoded(data[start : start + size], False)
        if not (end := _end_of_a_row(text)):
            raise Refused.because(TOO_LONG, file=file)
        rest = text[end:]
        yield text[:end], False
    yield (rest + decoded(data[last:], True)).rstrip("\x1a"), True


def _end_of_a_row(text: str) -> int:
    """The last line end outside quotes. With a stray quotation mark none may seem so, and then it is the last."""
    mark = "\n" if "\n" in text else "\r"
    last = end = text.rfind(mark) + 1
    quotes = text.count('"', 0, end)
    while quotes % 2:
        earlier = text.rfind(mark, 0, end - 1) + 1
        quotes, end = quotes - text.count('"', earlier, end), earlier
    return end if 2 * end > last else last


def _unmarked_utf16(head: bytes) -> str | None:
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes) > 0:
            return encoding
    return None


def no_table(file: str) -> Refused:
    return Refused.because(say("This is not a table. Save it as .xlsx or as CSV."), file=file)


def refusal_at(file: str, row: int, message: Message) -> Refused:
    return Refused([Fault(message, Place(file, row=row))])
