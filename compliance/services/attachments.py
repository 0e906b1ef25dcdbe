"""Certificates and photos. Their content tells their type, and they are only ever served as downloads."""

import hashlib

from django.db import transaction

from common.faults import Refused
from common.messages import say
from compliance.models import Attachment
from compliance.records.content import Record, field_of
from compliance.services.rights import require_author
from exchange import originals
from formats.tables.limits import MIB
from formats.tables.schema import Column
from formats.tables.sources import Source
from parties.scope import current_viewer
from parties.writing import Batch
from ui.fields import Upload

MOST_PER_RECORD = 20
UPLOAD = Upload("application/pdf,image/jpeg,image/png", 10 * MIB)
ATTACHMENT = Column("attachment", say("File"), UPLOAD, help=say("A PDF, JPEG or PNG of at most 10 MiB."))

# By what a file starts with: its type, its suffixes, and what a whole one has near its end.
_TYPES = {
    b"%PDF-": ("application/pdf", (".pdf",), b"%%EOF"),
    b"\xff\xd8\xff": ("image/jpeg", (".jpg", ".jpeg"), b"\xff\xd9"),
    b"\x89PNG\r\n\x1a\n": ("image/png", (".png",), b"IEND"),
}


def attach(record: Record, file: Source) -> Attachment:
    """It can be added to a signed record too, and is then not part of what was signed."""
    batch = Batch(current_viewer())
    attachment = stage_attachment(batch, record, file)
    commit_with_file(batch, file)
    return attachment


def commit_with_file(batch: Batch, file: Source | None) -> None:
    """The file comes last, so that a refusal leaves nothing on disk."""
    with transaction.atomic():
        batch.commit()
        if file:
            originals.keep(file.data)


def stage_attachment(batch: Batch, record: Record, file: Source) -> Attachment:
    require_author(batch, record)
    if len(file.data) > UPLOAD.most:
        raise Refused.because(UPLOAD.too_large, "attachment")
    found = next((about for start, about in _TYPES.items() if file.data.startswith(start)), None)
    if found is None:
        raise Refused.because(say("This is not a PDF, JPEG or PNG file."), "attachment")
    content_type, suffixes, ending = found
    if ending not in file.data:
        raise Refused.because(say("The file is cut short. Is it complete?"), "attachment")
    others = [] if batch.is_new(record) else list(record.attachments.values_list("sha256", flat=True))
    if len(others) >= MOST_PER_RECORD:
        raise Refused.because(say("A record has at most {limit} attachments.", limit=MOST_PER_RECORD), "attachment")
    if (sha256 := hashlib.sha256(file.data).hexdigest()) in others:
        raise Refused.because(say("This file is attached already."), "attachment")
    name = originals.plain_name(file.name)
    name = name if name.lower().endswith(suffixes) else name[-250:] + suffixes[0]
    fields = {"name": name, "content_type": content_type, "size": len(file.data), "sha256": sha256}
    return batch.save(Attachment, None, {field_of(record): record} | fields)


def remove_attachment(batch: Batch, attachment: Attachment) -> None:
    require_author(batch, attachment.record)
    if attachment.record.reports.filter(content__contains=attachment.sha256).exists():
        raise Refused.because(say("A signed report refers to this file, so it stays."))
    batch.delete(attachment)
