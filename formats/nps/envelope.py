"""The header and the footer. A fault in either refuses the file."""

import codecs
import re
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from decimal import Decimal

from common.faults import Fault, Place, Refused
from common.gas_time import Clock
from common.messages import Message, say
from common.text import fold, shorten
from formats.nps.codes import MARKETS
from formats.nps.lines import Context, Line

MOST_LINES = 1_000_000
SUBJECT = re.compile(rb"\[ *subject *\]\W{0,8}(?:export *(\d\d?))?", re.IGNORECASE)

_EDGE = 65_536  # how far from a file's ends its header and footer are looked for
_BODY_START = re.compile(rb'^[ "]*\[ *body *start *\].*\n', re.IGNORECASE | re.MULTILINE)
_BODY_END = re.compile(rb'^[ "]*\[ *body *end *\].*', re.IGNORECASE | re.MULTILINE)
# Something must follow the count, or it may have lost a digit.
_FOOTER = re.compile(rb'[\s;"]*+\[ *number of lines in body *\][ "]*;[ "]*(\d{1,9})[ "]*[;\r\n][\s;"\x1a]*', re.I)
_BLANK = re.compile(rb'\n(?=[ \t;"]*+\r?\n)')
_COMMENT = re.compile(rb'\n(?=[ \t"]*+(?:#|//))')
_OFFSET = re.compile(r"([+-]?)(0?\d|1[0-4]):?([0-5]\d)", re.ASCII)
_TAGS = {
    "Subject": "1.1.9.4",
    "Time zone": "1.1.9.5",
    "Created On": "1.1.9.6",
    "Market": "1.1.9.7",
    "To": "1.1.9.8",
    "From": "1.1.9.9",
    "MS": "1.1.9.10",
}


@dataclass(frozen=True, slots=True)
class Envelope:
    """The body is `data[start:end]`: `count` whole lines, of which the first is the file's `first_row`."""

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


def normalised(data: bytes) -> bytes:
    """In an encoding that extends ASCII, with LF or CR LF. A file as it was sent is not copied."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", errors="replace").encode()
    elif data[:2] in (b"[\0", b"\0["):
        data = data.decode("utf-16-le" if data[0] else "utf-16-be", errors="replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    return data if b"\n" in data[:_EDGE].rstrip() else data.replace(b"\r", b"\n")


def export_of(data: bytes) -> int | None:
    match = SUBJECT.search(data, 0, _EDGE)
    return int(match[1]) if match and match[1] else None


def open_envelope(data: bytes, context: Context) -> Envelope:
    """Also sets the context's time zone."""

    def refusal(message: Message, code: str) -> Refused:
        return Refused([Fault(message, Place(context.file), code=code)])

    if not data[:_EDGE].strip():
        raise refusal(say("The file is empty."), "1.1.7")
    if data.startswith((b"PK", b"\xd0\xcf")):
        raise refusal(say("This is a workbook or an archive. Load the CSV file as it was sent."), "1.1")
    if re.search(rb'(?i)\[subject\][ "]*[,\t|]', data[:_EDGE]):
        raise refusal(say("The fields must be separated by semicolons. Load the file as it was sent."), "1.2")
    if not (opening := _BODY_START.search(data, 0, _EDGE)):
        raise refusal(_missing("Body Start"), "1.1.9.1")
    start = opening.end()
    if not (closing := _BODY_END.search(data, max(start, len(data) - _EDGE))):
        raise refusal(_missing("Body End"), "1.1.9.2")
    if not (footer := _FOOTER.match(data, closing.end())):
        raise refusal(_missing("Number of lines in Body"), "1.1.9.3")
    if footer.end() < len(data):
        raise refusal(say("There is text after the footer. Load each export as a file of its own."), "1.5")
    end, stated = closing.start(), int(footer[1])
    if (count := data.count(b"\n", start, end)) > MOST_LINES:
        raise refusal(say("The file has more rows than the limit of {limit}.", limit=Decimal(MOST_LINES)), "1.5")
    if stated != count:
        # Whether the sender counts blank lines and comments is not published.
        blank, comments = (len(each.findall(data, start - 1, end)) for each in (_BLANK, _COMMENT))
        if stated not in (count - blank, count - comments, count - blank - comments):
            message = say("The footer counts {stated} lines, but there are {count}.", stated=stated, count=count)
            raise refusal(message, "1.5")

    rows = data[: opening.start()].split(b"\n")
    tags = _tags([Line(context, row, text) for row, text in enumerate(rows, 1)])
    if absent := [
        fault for tag, code in _TAGS.items() if tag not in tags for fault in refusal(_missing(tag), code).faults
    ]:
        raise Refused(absent)
    if (export := export_of(data)) is None or not 91 <= export <= 96:
        message = say("“{value}” is not one of the exports 91 to 96.", value=shorten(tags["Subject"][2]))
        raise tags["Subject"].refusal(message, "1.1.4", 2)
    context.zone = _zone(tags["Time zone"])
    created = tags["Created On"]
    created_at = created.moment(2, text) if (text := f"{created[2]} {created[3]}".strip()) else None
    sender, receiver = (_party(tags[tag]) for tag in ("From", "To"))
    _party(tags["MS"])
    clock = tags["Market"].choice(2, MARKETS)
    return Envelope(export, clock, created_at, sender, receiver, data, start, end, len(rows) + 1, count)


def _missing(tag: str) -> Message:
    return say("The line [{tag}] is missing or cut short. Is the file complete?", tag=tag)


def _tags(lines: list[Line]) -> dict[str, Line]:
    known = {fold(tag): tag for tag in _TAGS}
    tags: dict[str, Line] = {}
    for line in lines:
        if line[1].startswith("[") and (tag := known.get(fold(line[1]))) and tags.setdefault(tag, line) is not line:
            raise line.refusal(say("The line [{tag}] comes twice.", tag=tag), "1.1")
    return tags


def _zone(line: Line) -> timezone:
    """A spreadsheet turns +0100 into 100."""
    if not (match := _OFFSET.fullmatch(line.filled(2))):
        raise line.refusal(say("“{value}” is not a time zone such as +0100.", value=shorten(line[2])), "1.1.4", 2)
    offset = timedelta(hours=int(match[2]), minutes=int(match[3]))
    return timezone(-offset if match[1] == "-" else offset)


def _party(line: Line) -> str:
    gln = line.ean(2, 13)
    line.context.check_digit(gln, line.row)
    return gln
