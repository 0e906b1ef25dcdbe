"""Reads the messages that hold metering data as `Readings`, and refuses a message whose subject is unknown."""

from common.faults import Refused
from formats.mia.faults import Faults
from formats.mia.infeed import read_infeed
from formats.mia.metering import DMETERING, HMETERING
from formats.mia.subjects import open_message, subject_in
from formats.readings import Readings
from formats.tables.sources import InputFile

_READERS = {"INFEED-GCV": read_infeed, "DMETERING": DMETERING.read, "HMETERING": HMETERING.read}


def recognises(source: InputFile) -> bool:
    return subject_in(source) in ("", *_READERS)


def read(source: InputFile, decimal: str | None = None) -> Readings:
    """Read a metering message. `decimal` is ignored, since the contract fixes the decimal mark."""
    subject, faults = subject_in(source) or "", Faults(source.name)
    kind = f"mia/{subject}" if subject else "mia"
    try:
        envelope = open_message(source, faults)
        records, block = _READERS[subject](envelope, faults)
    except Refused as refusal:
        return Readings(kind, faults=refusal.faults, refused=True)
    header = envelope.header
    return Readings(
        kind,
        records,
        [block] if records else [],
        faults=faults.listed(),
        created_at=header.created_at,
        sender=header.sender,
        receiver=header.receiver,
    )
