"""Writes the FAULTMESSAGE that answers a message's faults (6.8)."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from common.faults import Fault
from common.text import shorten
from formats.mia.allowed_characters import nearest
from formats.mia.codes import Code
from formats.mia.envelope import locate
from formats.mia.faults import MiaFault, Part
from formats.mia.header import Header, Original
from formats.mia.layout import LINE_BYTES, line_text
from formats.mia.messages.process import DETAILS
from formats.mia.messages.records import FaultLine
from formats.mia.messages.writing import write_message
from formats.mia.subjects import subject_in
from formats.tables.sources import InputFile


def fault_message(header: Header, source: InputFile, received_at: datetime, faults: Iterable[Fault]) -> bytes:
    """Write the answer to these faults.

    `header` is the answer's own, and `source` the message that is answered. There must be a fault. A fault's row is its
    line in `source`. An error that is no `MiaFault` counts as refusing the message.
    """
    ordered = sorted(faults, key=lambda fault: _refused_by(fault) == "message")
    places = locate(source.data, {fault.place.row for fault in ordered if fault.place.row})
    lines = [_line(fault, *places.get(fault.place.row or 0, ("", b""))) for fault in ordered]
    original = Original(subject_in(source) or "UNKNOWN", _fitting(source.name, 255) or "UNKNOWN", received_at)
    return write_message("FAULTMESSAGE", replace(header, original=original), lines)


def _refused_by(fault: Fault) -> Part:
    if isinstance(fault, MiaFault):
        return fault.refuses
    return "message" if fault.level == "error" else "nothing"


def _line(fault: Fault, location: str, line: bytes) -> FaultLine:
    """Make the record for one fault. Its details are the faulty line for a format fault, and else the fault's text."""
    code = Code(fault.code or Code.GENERAL)
    details = line_text(line[:LINE_BYTES]) if line and code.startswith(Code.FORMAT) else str(fault.message)
    level = "Error" if fault.level == "error" else "Warning"
    refused = _refused_by(fault).capitalize()
    return FaultLine(level, code.value, code.description, refused, location, _fitting(details, DETAILS.length))


def _fitting(text: str, length: int) -> str:
    return nearest(shorten(nearest(text), length - 2))
