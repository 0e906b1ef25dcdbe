"""The header and the footer. A fault in either refuses the file."""

import re
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from common.faults import BadValue
from common.gas_time import Clock
from common.messages import Message, say
from common.text import fold
from formats.mia.codes import Code
from formats.mia.field_types import quoted
from formats.mia.header import BY_NAME, TAGS
from formats.nps.codes import MARKETS
from formats.nps.lines import GLN, MOMENT, BadField, Context, Line

MOST_LINES = 1_000_000
SUBJECT = re.compile(rb"\[ *subject *\]\W{0,8}(?:export *(\d\d?))?", re.IGNORECASE)

_EDGE = 65_536  # how far from a file's ends its header and footer are looked for
_BODY_START = re.compile(rb'^[ "]*\[ *body *start *\].*\n', re.IGNORECASE | re.MULTILINE)
_BODY_END = re.compile(rb'^[ "]*\[ *body *end *\].*', re.IGNORECASE | re.MULTILINE)
# Something must follow the count, or it may have lost a digit.
_FOOTER = re.compile(rb'[\s;"]*+\[ *number of lines in body *\][ "]*;[ "]*(\d{1,9})[ "]*[;\r\n][\s;"\x1a]*', re.I)
_OTHER_SEPARATOR = re.compile(rb'\[subject\][ "]*[,\t|]', re.IGNORECASE)
_BLANK = re.compile(rb'\n(?=[ \t;"]*+\r?\n)')
_COMMENT = re.compile(rb'\n(?=[ \t"]*+(?:#|//))')


@dataclass(frozen=True, slots=True)
class Envelope:
    """An export's header, and the place of its body.

    The body is `data[start:end]`: `count` whole lines, of which the first is the file's `first_row`.
    """

    export: int
    clock: Clock
    created_at: datetime | None
    sender: str
    receiver: str
    data: bytes
    start: int
    end: int
    first_row: int
    count: int


def export_of(data: bytes) -> int | None:
    match = SUBJECT.search(data, 0, _EDGE)
    return int(match[1]) if match and match[1] else None


def open_envelope(data: bytes, context: Context) -> Envelope:
    """Read the header and check the footer. Raises `Refused` unless the file is whole."""
    try:
        start, end, count = _body(data)
    except BadValue as cause:
        raise context.faults.refusal(cause) from None
    rows = data[:start].split(b"\n")
    header: dict[str, Any] = {}
    for row, text in enumerate(rows, 1):
        try:
            line = Line(context, row, text)
            if line[1].startswith("[") and (tag := BY_NAME.get(fold(line[1]))):
                if tag.name in header:
                    raise BadField(say("The tag comes twice."), Code.CONTENT)
                header[tag.name] = _value(tag.name, line)
        except BadField as cause:
            raise context.faults.refusal(cause, row, cause.column) from None
    for tag in TAGS:
        if tag.name not in header:
            raise context.faults.refusal(BadValue(say("The header has no [{tag}].", tag=tag.name), tag.missing))
    export, clock, created_at = header["SUBJECT"], header["MARKET"], header["CREATED ON"]
    return Envelope(export, clock, created_at, header["FROM"], header["TO"], data, start, end, len(rows), count)


def _body(data: bytes) -> tuple[int, int, int]:
    """Find the body, and return its start, its end and its number of lines."""
    if not data[:_EDGE].strip():
        raise BadValue(say("The file is empty."), Code.EMPTY_MESSAGE)
    if data.startswith((b"PK", b"\xd0\xcf")):
        raise BadValue(say("This is a workbook or an archive. Load the CSV file as it was sent."), Code.CONTENT)
    if _OTHER_SEPARATOR.search(data, 0, _EDGE):
        raise BadValue(say("The fields are not separated by semicolons."), Code.SEPARATOR)
    if not (opening := _BODY_START.search(data, 0, _EDGE)):
        raise BadValue(_missing("Body Start"), Code.NO_BODY_START)
    start = opening.end()
    if not (closing := _BODY_END.search(data, max(start, len(data) - _EDGE))):
        raise BadValue(_missing("Body End"), Code.NO_BODY_END)
    if not (footer := _FOOTER.match(data, closing.end())):
        raise BadValue(_missing("Number of lines in Body"), Code.NO_LINE_COUNT)
    if footer.end() < len(data):
        raise BadValue(say("Text follows the footer."), Code.CONTENT)
    end, stated = closing.start(), int(footer[1])
    if (count := data.count(b"\n", start, end)) > MOST_LINES:
        raise BadValue(
            say("The file has more rows than the limit of {limit}.", limit=Decimal(MOST_LINES)), Code.GENERAL
        )
    if stated != count:
        # Whether the sender counts blank lines and comments is not published.
        blank, comments = (len(each.findall(data, start - 1, end)) for each in (_BLANK, _COMMENT))
        if stated not in (count - blank, count - comments, count - blank - comments):
            message = say("The footer counts {count} lines, but the body has {records}.", count=stated, records=count)
            raise BadValue(message, Code.LINE_COUNT)
    return start, end, count


def _missing(tag: str) -> Message:
    return say("[{tag}] is missing. Is the file complete?", tag=tag)


def _value(tag: str, line: Line) -> Any:
    """Read the value of a header line. A spreadsheet may have dropped the first zeros of the time zone and the date."""
    match tag:
        case "SUBJECT":
            if subject := re.match(r"EXPORT ?(9[1-6])(?!\d)", line[2].upper()):
                return int(subject[1])
            raise BadField(say("“{value}” is not one of the exports 91 to 96.", value=quoted(line[2])), Code.VALUE, 2)
        case "TIME ZONE":
            return line.choice(2, dict.fromkeys(("+0100", "100")))
        case "CREATED ON":
            return line.read(2, MOMENT, f"{line[2]:0>8} {line[3]}") if line[2] else None
        case "MARKET":
            return line.choice(2, MARKETS)
    line.context.check_digit(gln := line.read(2, GLN), line.row)
    return gln
