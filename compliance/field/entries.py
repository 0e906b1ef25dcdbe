"""What a phone sends for one piece of work."""

from dataclasses import dataclass

from common.types import Values
from formats.tables.sources import InputFile


@dataclass(frozen=True)
class Entry:
    """One record as a phone holds it. `dso` and `subject` are the station's DSO and the serial number that it knew.

    `drawing` is the witness's signature, or empty if they only typed their name.
    """

    key: str
    digest: str
    form: str
    plan: int | None
    station: str
    dso: str
    subject: str
    values: Values
    photos: list[InputFile]
    drawing: str
    changed_after_signing: bool
