"""Tells which MIA message a file is, and opens it."""

from common.faults import BadValue
from common.messages import say
from common.text import fold
from formats.mia.codes import Code
from formats.mia.envelope import Envelope, open_envelope, subject_of
from formats.mia.faults import Faults
from formats.mia.field_types import quoted
from formats.tables.sources import InputFile

FROM_DSO = ("PORTFOLIO", "CLIENTSWITCH", "PRODUCTIONSWITCH", "HMETERING", "DMETERING", "ALLOCATION", "FEEDBACK")
FROM_TSO = ("FAULTMESSAGE", "GRF", "KCF", "KCFD", "INFEED-GCV", "ICFDAI", "BROADCAST")
_BY_SPELLING = {fold(subject): subject for subject in (*FROM_DSO, *FROM_TSO)}


def subject_in(source: InputFile) -> str | None:
    """Return the subject: empty if it is missing or unknown, and None if the file is no MIA message."""
    written = subject_of(source.data)
    return None if written is None else _BY_SPELLING.get(fold(written), "")


def open_message(source: InputFile, faults: Faults) -> Envelope:
    """Open a message's envelope. Raises `Refused` unless it is whole and its subject is known."""
    written = subject_of(source.data) or ""
    if written and fold(written) not in _BY_SPELLING:
        message = say("MIA messages of the type “{subject}” cannot be read.", subject=quoted(written))
        raise faults.refusal(BadValue(message, Code.VALUE), None, "SUBJECT")
    missing = BadValue(say("The header has no [{tag}].", tag="SUBJECT"), Code.NO_SUBJECT)
    if subject_of(source.data) is None:
        raise faults.refusal(missing)
    envelope = open_envelope(source.data, written, faults)
    if not written:
        raise faults.refusal(missing)
    return envelope
