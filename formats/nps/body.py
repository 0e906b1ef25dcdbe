"""The lines between the header and the footer."""

from collections.abc import Callable, Iterator

from common.faults import Fault, Place, Refused
from common.messages import say
from common.text import shorten
from formats.nps.envelope import Envelope
from formats.nps.lines import Context, Line
from formats.readings import PointName

_CHUNK = 1 << 19  # its arrays stay in the processor's cache


def chunks(envelope: Envelope) -> Iterator[tuple[int, bytes]]:
    """Whole lines, with the first one's row. A line that overflows a chunk is cut: it is refused for its length."""
    data, start, row = envelope.data, envelope.start, envelope.first_row
    while start < envelope.end:
        if end := data.rfind(b"\n", start, min(start + _CHUNK, envelope.end)) + 1:
            chunk = data[start:end]
        else:
            chunk, end = data[start : start + _CHUNK] + b"\n", data.index(b"\n", start) + 1
        yield row, chunk
        start, row = end, row + chunk.count(b"\n")


def read_line(context: Context, row: int, data: bytes, read: Callable[[Line], None]) -> bool:
    """Hands a line with values to `read`, and notes a refusal. Says whether it was such a line."""
    try:
        line = Line(context, row, data)
        if line[2].upper().rstrip(": ") == "CONTRACT-INFO" or line.is_remark:
            return False
        read(line)
    except Refused as refusal:
        context.add(*refusal.faults)
    return True


def point_of(line: Line, ean: str, description: int, gos: int = 0) -> PointName:
    return PointName(ean, gos=line.ean(gos) if gos and line[gos] else "", description=shorten(line[description], 200))


def repeat(context: Context, row: int, first: int, *, identical: bool) -> None:
    place = Place(context.file, row=row)
    if identical:
        context.add(Fault(say("This repeats row {row}, and counts once.", row=first), place, "note"))
    else:
        message = say("Row {row} has other values for the same register and time. Only those are read.", row=first)
        context.add(Fault(message, place, code="1.6.1.1"))
