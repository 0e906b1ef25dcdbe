"""Tells a MIA message by its header, and hands its body to the reader for its subject."""

from common.faults import BadValue, Refused
from common.messages import say
from common.text import fold
from formats.mia.codes import Code
from formats.mia.dmetering import read_dmetering
from formats.mia.envelope import open_envelope, subject_of
from formats.mia.faults import Faults
from formats.mia.infeed import read_infeed
from formats.mia.kinds import quoted
from formats.readings import Readings
from formats.tables.sources import Source

_READERS = {"infeedgcv": ("mia/INFEED-GCV", read_infeed), "dmetering": ("mia/DMETERING", read_dmetering)}


def recognises(source: Source) -> bool:
    return subject_of(source.data) is not None


def read(source: Source, decimal: str | None = None) -> Readings:
    """The contract fixes the decimal mark, so the user's choice does not count."""
    subject, faults = subject_of(source.data) or "", Faults(source.name)
    kind, read_body = _READERS.get(fold(subject), ("mia", None))
    try:
        if subject and not read_body:
            message = say("MIA messages of the type “{subject}” cannot be read.", subject=quoted(subject))
            raise faults.refusal(BadValue(message, Code.VALUE), None, "SUBJECT")
        envelope = open_envelope(source.data, faults)
        if not read_body:
            raise faults.refusal(BadValue(say("The header has no [{tag}].", tag="SUBJECT"), Code.NO_SUBJECT))
        block = read_body(envelope, faults)
    except Refused as refusal:
        return Readings(kind, faults=refusal.faults, refused=True)
    header = envelope.header
    return Readings(
        kind,
        len(block),
        [block] if len(block) else [],
        faults=faults.listed(),
        created_at=header.created_at,
        sender=header.sender,
        receiver=header.receiver,
    )
