"""Recognises and reads an NPS export."""

import re
from urllib.parse import unquote

from common.faults import Fault, Place, Refused
from common.messages import say
from formats.mia.faults import Faults
from formats.mia.text import normalised, normalised_head
from formats.nps.envelope import SUBJECT, export_of, open_envelope
from formats.nps.intervals import read_intervals
from formats.nps.lines import Context
from formats.nps.totals import read_totals
from formats.readings import Readings, Sequence
from formats.tables.reader import DECIMAL_MARKS
from formats.tables.sources import InputFile

_HEAD = 8192
# Browsers and mail programs add to both ends of a name, and swap its dots and brackets.
_NAME = re.compile(r"(?<!\d)(\d{13})[._ -](\d{13})[._ -](\d{1,9})[._ -]+EXPORT", re.IGNORECASE | re.ASCII)
_ONLY_IN_NPS = re.compile(rb"\[contract id\]|;contract-info", re.IGNORECASE)


def sequence_of(name: str) -> Sequence | None:
    match = _NAME.search(unquote(name))
    return Sequence(match[1], match[2], int(match[3])) if match else None


def recognises(source: InputFile) -> bool:
    """Recognise an export by its subject.

    One that has lost it is recognised by its name or its other lines, so that its fault can be reported.
    """
    head = normalised_head(source.data, _HEAD)
    if export_of(head) is not None or _ONLY_IN_NPS.search(head):
        return True
    subject = SUBJECT.search(head)
    return sequence_of(source.name) is not None and not (subject and b"\n" in head[subject.start() :])


def read(source: InputFile, decimal: str | None = None) -> Readings:
    context = Context(Faults(source.name), DECIMAL_MARKS[decimal or "comma"])
    export = export_of(normalised_head(source.data))
    readings = Readings(f"nps/{export}" if export else "nps", sequence=sequence_of(source.name))
    try:
        envelope = open_envelope(normalised(source.data, context.faults), context)
        if envelope.export <= 93:
            readings.blocks, readings.records = read_intervals(envelope, context)
        else:
            readings.totals, readings.records = read_totals(envelope, context)
    except Refused as refusal:
        return Readings(readings.type, faults=refusal.faults, refused=True)
    readings.created_at, readings.sender, readings.receiver = envelope.created_at, envelope.sender, envelope.receiver
    readings.faults = context.faults.listed()
    if readings.sequence is None:
        message = say("The file's name has no sequence number, so it may be listed as missing.")
        readings.faults.append(Fault(message, Place(source.name), "note"))
    return readings
