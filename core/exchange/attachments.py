"""Validates and stores attachments. The content decides the type, and they are served only as downloads."""

import hashlib
from collections.abc import Collection
from typing import Any

from common.faults import Refused
from common.messages import say
from core.exchange import originals
from core.ui.fields import Upload
from core.writing import Batch
from formats import dcc
from formats.tables.limits import MIB
from formats.tables.schema import Column
from formats.tables.sources import InputFile

MOST_PER_RECORD = 20
UPLOAD = Upload("application/pdf,image/jpeg,image/png", 10 * MIB)
ATTACHMENT = Column("attachment", say("File"), UPLOAD, help=say("A PDF, JPEG or PNG of at most 10 MiB."))
EVIDENCE = ATTACHMENT.but(
    kind=Upload(f"{UPLOAD.accept},.xml", UPLOAD.most),
    help=say("A PDF, JPEG, PNG or digital certificate of at most 10 MiB."),
)

# For each file signature: the content type, the suffixes, and a marker that a complete file contains.
_TYPES: dict[bytes, tuple[str, tuple[str, ...], bytes]] = {
    b"%PDF-": ("application/pdf", (".pdf",), b"%%EOF"),
    b"\xff\xd8\xff": ("image/jpeg", (".jpg", ".jpeg"), b"\xff\xd9"),
    b"\x89PNG\r\n\x1a\n": ("image/png", (".png",), b"IEND"),
}


def validate_attachment(file: InputFile, others: Collection[str], certificates: bool = False) -> dict[str, Any]:
    """Return the name, content_type, size and sha256 of an acceptable attachment, or raise `Refused`.

    `others` holds the hashes of the record's other attachments. With `certificates`, it may be a Digital
    Calibration Certificate too.
    """
    if len(file.data) > UPLOAD.most:
        raise Refused.because(UPLOAD.too_large, "attachment")
    found = next((about for start, about in _TYPES.items() if file.data.startswith(start)), None)
    if found is None and certificates and dcc.is_certificate(file.data):
        found = "application/xml", (".xml",), b""
    if found is None:
        raise Refused.because(say("This is not a PDF, JPEG or PNG file."), "attachment")
    content_type, suffixes, ending = found
    if ending not in file.data:
        raise Refused.because(say("The file is cut short. Is it complete?"), "attachment")
    if len(others) >= MOST_PER_RECORD:
        raise Refused.because(say("A record has at most {limit} attachments.", limit=MOST_PER_RECORD), "attachment")
    if (sha256 := hashlib.sha256(file.data).hexdigest()) in others:
        raise Refused.because(say("This file is attached already."), "attachment")
    name = originals.plain_name(file.name)
    name = name if name.lower().endswith(suffixes) else name[-250:] + suffixes[0]
    return {"name": name, "content_type": content_type, "size": len(file.data), "sha256": sha256}


def store_on_commit(batch: Batch, file: InputFile) -> None:
    """Store the file once the batch's rows are written, so that a refusal leaves nothing on disk."""
    # A follow-up also runs if no row changes, so sending the same file again restores one that was lost.
    batch.follow_up(lambda _batch: originals.store(file.data))
