"""What all MIA messages share: a header, a body of records, and a footer that counts them."""

import io
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice

from common.faults import BadValue, Refused
from common.messages import say
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.mia.field_types import Digits
from formats.mia.header import BY_NAME, Header, parse_tag, read_header, read_partial_header, tag_cells, write_header
from formats.mia.layout import LINE_BYTES, read_cell
from formats.mia.text import normalised, normalised_head

MOST_LINES = 600_000  # an allocation for 100 GOS, 30 shippers and 6 profiles has 558,000
_BLANK = b' \t\r\n;,"\x1a'
_RUN_ON = re.compile(rb"(\d.*;) *(\[BODY END\]\s*)")  # as in the contract's example of HMETERING


@dataclass(frozen=True, slots=True)
class Envelope:
    header: Header
    lines: Sequence[bytes]  # of the body, with their line ends
    numbers: Sequence[int]  # of those lines in the file
    padded: bool  # saved by a spreadsheet, which fills rows up with empty cells


def subject_of(data: bytes) -> str | None:
    """Return the subject as written: empty if the message names none, and None if the file is no MIA message."""
    lines = [parse_tag(line) for line in _lines(normalised_head(data)) if line.strip(_BLANK)]
    if not lines or lines[0][0] not in (*BY_NAME, "bodystart"):
        return None
    return next((cells[0] for name, cells in lines if name == "subject" and cells), "")


def header_of(data: bytes) -> Header:
    return read_partial_header(_lines(normalised_head(data)))


def open_envelope(data: bytes, subject: str, faults: Faults) -> Envelope:
    """Split a message into its header and body. Raises `Refused` unless it is whole."""
    every = _lines(normalised(data, faults))
    if len(every) > MOST_LINES:
        message = say("The file has more rows than the limit of {limit}.", limit=Decimal(MOST_LINES))
        raise faults.refusal(BadValue(message, Code.GENERAL))
    numbers = [number for number, line in enumerate(every, 1) if line.lstrip(_BLANK)]
    lines = [every[number - 1] for number in numbers]

    start = next(
        (at for at, line in enumerate(lines) if parse_tag(line)[0] in ("", "bodystart", "bodyend")), len(lines)
    )
    opened = start < len(lines) and parse_tag(lines[start]) == ("bodystart", [])
    if start < len(lines) and not opened:
        raise faults.refusal(BadValue(say("[BODY START] is expected here."), Code.NO_BODY_START), numbers[start])
    header = read_header(zip(numbers[:start], lines[:start], strict=True), subject, faults)
    if not opened:
        message = say("[{tag}] is missing. Is the file complete?", tag="BODY START")
        raise faults.refusal(BadValue(message, Code.NO_BODY_START), numbers[-1])

    if len(lines) - 2 > start and (run_on := _RUN_ON.fullmatch(lines[-2][:LINE_BYTES])):
        lines[-2:-1], numbers[-2:-1] = run_on.groups(), [numbers[-2]] * 2
    end = next((at for at in range(len(lines) - 1, start, -1) if _ends_body(lines[at])), None)
    if end is None:
        message = say("[{tag}] is missing. Is the file complete?", tag="BODY END")
        raise faults.refusal(BadValue(message, Code.NO_BODY_END), numbers[-1])
    try:
        _check_footer(lines[end + 1 :], end - start - 1)
    except BadValue as cause:
        raise faults.refusal(cause, numbers[min(end + 1, len(lines) - 1)]) from None
    return Envelope(
        header, lines[start + 1 : end], numbers[start + 1 : end], lines[0].rstrip().endswith((b";;", b'""'))
    )


def locate(data: bytes, numbers: Collection[int]) -> dict[int, tuple[str, bytes]]:
    """Return these lines of the file, each with its place as a FAULTMESSAGE gives it. Every part counts from 1."""
    found, part, count = {}, "Header", 0
    for number, line in enumerate(_lines(normalised_head(data, len(data)))[: max(numbers, default=0)], 1):
        if not line.lstrip(_BLANK):
            continue
        name = parse_tag(line)[0] if b"[" in line[:10] else ""
        if name in ("bodystart", "bodyend"):
            part, count = "Body" if name == "bodystart" else "Footer", 0
        else:
            count += 1
        if number in numbers:
            found[number] = f"{part}(Line {count})" if count else "Body", line
    return found


def _lines(data: bytes) -> list[bytes]:
    return list(islice(io.BytesIO(data), MOST_LINES + 1))


def _ends_body(line: bytes) -> bool:
    return b"[" in line[:10] and parse_tag(line) == ("bodyend", [])


def _check_footer(footer: list[bytes], records: int) -> None:
    name, cells = parse_tag(footer[0].rstrip(b"\x1a")) if footer else ("", [])
    # Without a semicolon or a line end after it, the count itself may have been cut.
    if name != "numberoflinesinbody" or not footer[0].rstrip(b" \r\x1a").endswith((b";", b"\n")):
        message = say("[{tag}] is missing. Is the file complete?", tag="NUMBER OF LINES IN BODY")
        raise BadValue(message, Code.NO_LINE_COUNT)
    count = int(read_cell(Digits(), ";".join(tag_cells(cells))))
    if count != records:
        message = say("The footer counts {count} lines, but the body has {records}.", count=count, records=records)
        raise BadValue(message, Code.LINE_COUNT)
    if len(footer) > 1:
        raise BadValue(say("Text follows the footer."), Code.CONTENT)
    if not records:
        raise _empty()


def _empty() -> BadValue:
    return BadValue(say("The message has no records."), Code.EMPTY_MESSAGE)


def write_envelope(subject: str, header: Header, records: Sequence[str]) -> bytes:
    if not records:
        raise Refused.because(_empty().message)
    footer = f"[NUMBER OF LINES IN BODY];{len(records)};"
    return "\r\n".join([*write_header(subject, header), "[BODY START]", *records, "[BODY END]", footer, ""]).encode()
