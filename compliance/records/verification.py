"""Checks for `citygate verify` that signed reports and attachments have not been tampered with."""

import hashlib
import json
from collections.abc import Iterator
from datetime import datetime

from compliance.columns import CONTROLS, SERIES_CHECKS
from compliance.columns.instruments import INSTRUMENT_TESTS
from compliance.models import Attachment, Report, ReportState
from compliance.models.records import SIGNABLE
from compliance.records.content import facts_of, ids_of, parse_content
from core.audit.models import Action, AuditEntry
from core.database import snapshot
from core.exchange import originals
from core.scope import unscoped

# By type, the facts that are the record's own. The others are names, which may be corrected after signing.
_OWN = {
    "control": CONTROLS.by_name.keys() - {"serial"},
    "series_check": {*SERIES_CHECKS.by_name, "meter_deviation"}
    - {"station", "line_a", "line_b", "serial_a", "serial_b"},
    "instrument_test": INSTRUMENT_TESTS.by_name.keys() - {"instrument", "standard", "second_standard"},
}


def damaged_records() -> Iterator[str]:
    """Yield a sentence for each report, signed record or attachment that is altered or missing.

    Reports are compared with the audit trail, so a hash that was rewritten along with the content is found too.
    """
    with snapshot(), unscoped():
        entries = AuditEntry.objects.filter(subject_type=Report._meta.label_lower, action=Action.CREATE)
        issued = {entry.subject_id: entry for entry in entries.order_by("pk")}
        for report in Report.objects.select_related(*SIGNABLE).order_by("pk").iterator():
            if not _is_as_issued(report, issued.pop(report.pk, None)):
                yield f"The report {report} was altered."
            elif report.number >= report.record.issued and not _matches_its_record(report):
                yield f"The record of report {report} is not as it was signed."
        yield from (f"The report {entry.label} is missing." for entry in issued.values())
        for attachment in Attachment.objects.order_by("pk").iterator():
            if not originals.is_whole(attachment.sha256):
                yield f"The attachment {attachment} is missing or altered."


def _is_as_issued(report: Report, entry: AuditEntry | None) -> bool:
    if entry is None or entry.user_id != report.signer_id or f'"{report.sha256}"' not in entry.changes:
        return False
    if hashlib.sha256(report.content.encode()).hexdigest() != report.sha256:
        return False
    content = json.loads(report.content)
    signed = content["number"], content["reason"], datetime.fromisoformat(content["issued_at"])
    return signed == (report.number, report.reason, report.issued_at)


def _matches_its_record(report: Report) -> bool:
    record, content = report.record, parse_content(report.content)
    signed, now = content["facts"], facts_of(record)
    return (
        report.number == record.issued
        and content["ids"] == ids_of(record)
        and record.voided == (report.state == ReportState.VOIDED)
        and all(signed[name] == now[name] for name in _OWN[content["type"]] & set(signed))
        and all(record.attachments.filter(**each).exists() for each in content["attachments"])
    )
