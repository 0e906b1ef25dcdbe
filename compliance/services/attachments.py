"""Files that go with a control or a series check."""

from common.faults import Refused
from common.messages import say
from compliance.models import Attachment
from compliance.records.content import Record, field_of
from compliance.services.rights import require_author
from exchange.attachments import commit_with_file, described
from formats.tables.sources import Source
from parties.scope import current_viewer
from parties.writing import Batch


def attach(record: Record, file: Source) -> Attachment:
    """It can be added to a signed record too, and is then not part of what was signed."""
    batch = Batch(current_viewer())
    attachment = stage_attachment(batch, record, file)
    commit_with_file(batch, file)
    return attachment


def stage_attachment(batch: Batch, record: Record, file: Source) -> Attachment:
    require_author(batch, record)
    others = [] if batch.is_new(record) else list(record.attachments.values_list("sha256", flat=True))
    return batch.save(Attachment, None, {field_of(record): record} | described(file, others))


def remove_attachment(batch: Batch, attachment: Attachment) -> None:
    require_author(batch, attachment.record)
    if attachment.record.reports.filter(content__contains=attachment.sha256).exists():
        raise Refused.because(say("A signed report refers to this file, so it stays."))
    batch.delete(attachment)
