"""Goes through the lines between the header and the footer."""

from collections.abc import Callable, Iterator

from common.faults import BadValue
from common.messages import say
from common.text import shorten
from formats.mia.codes import Code
from formats.nps.envelope import Envelope
from formats.nps.lines import EAN, BadField, Context, Line
from formats.readings import PointName

_CHUNK = 1 << 19  # its arrays stay in the processor's cache


def chunks(envelope: Envelope) -> Iterator[tuple[int, bytes]]:
    """Yield the body in chunks of whole lines, each with the number of its first row.

    A line that is longer than a chunk is cut, since it will be refused for its length anyway.
    """
    data, start, row = envelope.data, envelope.start, envelope.first_row
    while start < envelope.end:
        if end := data.rfind(b"\n", start, min(start + _CHUNK, envelope.end)) + 1:
            chunk = data[start:end]
        else:
            chunk, end = data[start : start + _CHUNK] + b"\n", data.index(b"\n", start) + 1
        yield row, chunk
        start, row = end, row + chunk.count(b"\n")


def read_line(context: Context, row: int, data: bytes, read: Callable[[Line], None]) -> bool:
    """Pass a line with values to `read`, and report it if it is refused. Return whether it was such a line."""
    try:
        line = Line(context, row, data)
        if line[2].upper().rstrip(": ") == "CONTRACT-INFO" or line.is_remark:
            return False
        read(line)
    except BadField as cause:
        context.faults.add(cause, "line", row, cause.column)
    return True


def point_of(line: Line, ean: str, description: int, gos: int = 0) -> PointName:
    return PointName(
        ean, gos=line.read(gos, EAN) if gos and line[gos] else "", description=shorten(line[description], 200)
    )


def repeat(context: Context, row: int, first: int, *, identical: bool) -> None:
    if identical:
        context.faults.add(
            BadValue(say("This repeats row {row}, and counts once.", row=first)), "nothing", row, "", "note"
        )
    else:
        message = say("Row {row} has other values for the same register and time.", row=first)
        context.faults.add(BadValue(message, Code.MEASURED_TWICE), "line", row)
