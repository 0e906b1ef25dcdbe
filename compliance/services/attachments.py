"""Adds and removes the files of a record that can be signed."""

import hashlib

from common.faults import Refused, Stale
from common.messages import say
from compliance.models import Attachment
from compliance.models.answers import field_for
from compliance.models.records import Record
from compliance.records import witness
from compliance.records.content import facts_of
from compliance.services.rights import change_part_of, require_author, require_not_voided
from core.exchange.attachments import store_on_commit, validate_attachment
from core.writing import Batch
from formats.tables.sources import InputFile


def attach(batch: Batch, record: Record, file: InputFile) -> Attachment:
    """Add a file to a record. One added after signing is not part of what was signed."""
    require_author(batch, record)
    if not batch.is_new(record):
        batch.check(lambda: _check_attachment(record, file))
        change_part_of(batch, record)
    store_on_commit(batch, file)
    return batch.save(Attachment, None, {field_for(record): record} | validate_attachment(file, [], certificates=True))


def attach_signature(batch: Batch, record: Record, name: str, drawing: str, *, saw_these_readings: bool) -> Attachment:
    """Add a witness's signature to a stored record."""
    require_author(batch, record)
    batch.rely_on(record)
    change_part_of(batch, record)
    store_on_commit(batch, file := witness.signature_file(name, drawing))
    about = {"name": file.name, "content_type": witness.SVG_TYPE, "size": len(file.data)}
    signed = {"witness": name, "witnessed": witness.readings_digest(facts_of(record)) if saw_these_readings else ""}
    sha256 = hashlib.sha256(file.data).hexdigest()
    return batch.save(Attachment, None, {field_for(record): record, "sha256": sha256} | about | signed)


def _check_attachment(record: Record, file: InputFile) -> None:
    """Refuse the file if the record can no longer take it.

    This ignores the record's version, so that several files can be sent at once.
    """
    now = type(record).objects.filter(pk=record.pk).first()
    if now is None or now.author != record.author:
        raise Stale
    require_not_voided(now)
    validate_attachment(file, list(record.attachments.values_list("sha256", flat=True)), certificates=True)


def remove_attachment(batch: Batch, attachment: Attachment) -> None:
    record = attachment.record
    require_author(batch, record)
    batch.rely_on(record)
    if record.reports.filter(content__contains=attachment.sha256).exists():
        raise Refused.because(say("A signed report refers to this file, so it stays."))
    change_part_of(batch, record)
    batch.delete(attachment)
