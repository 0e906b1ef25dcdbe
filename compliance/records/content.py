"""A record's facts, as they are now and as a report has frozen them."""

import hashlib
import json
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from common.text import canonical
from compliance import curves, queries
from compliance.columns import CONTROLS, ERROR_LIMITS, SERIES_CHECKS
from compliance.models import Attachment, Control, Report, ReportState, SeriesCheck
from compliance.models.answers import field_for
from core.audit.models import Action, AuditEntry
from core.database import snapshot
from core.exchange import originals
from core.scope import unscoped
from core.ui.rows import Row
from formats.tables.kinds import Date, Number
from formats.tables.moments import Moment

Record = SeriesCheck | Control

_METER = ("technology", "make", "model", "size")
_CHECKS = queries.MEASURED_CHECK_ROWS.plus(name="station__name")
_CONTROLS = queries.CONTROL_DETAIL_ROWS.plus(**{name: f"meter__{name}" for name in _METER})
# What a report copies from the station and the meters, whose names may be corrected later.
_BORROWED = {"station", "serial", "line_a", "line_b", "serial_a", "serial_b"}
_OWN = {*SERIES_CHECKS.by_name, *CONTROLS.by_name} - _BORROWED
_KINDS = {column.name: column.kind for column in (*SERIES_CHECKS.columns, *CONTROLS.columns, *ERROR_LIMITS)}


def facts_of(record: Record) -> Row:
    """No party is named, and a control names no station: a report goes with its station or meter to another DSO."""
    if isinstance(record, SeriesCheck):
        row = _CHECKS.rows(pk=record.pk)[0]
        return {name: row[name] for name in (*SERIES_CHECKS.by_name, "name")}
    row = _CONTROLS.rows(pk=record.pk)[0]
    limits = curves.limits_for(row, queries.METER_TYPE_ROWS.rows())
    return {name: row[name] for name in (*CONTROLS.by_name, *_METER)} | limits


def ids_of(record: Record) -> dict[str, int | None]:
    """The rows that it is about. Their names may be corrected after signing, but they stay the same rows."""
    names = ("meter",) if isinstance(record, Control) else ("station", "line_a", "meter_a", "line_b", "meter_b")
    return {field_for(record): record.pk} | {name: getattr(record, f"{name}_id") for name in names}


def frozen(content: dict[str, Any]) -> tuple[str, str]:
    """Canonical JSON, and its SHA-256."""
    text = canonical(json.loads(json.dumps(content, default=_plain)))
    return text, hashlib.sha256(text.encode()).hexdigest()


def _plain(value: date | Decimal) -> str:
    return f"{value:f}" if isinstance(value, Decimal) else value.isoformat()


def thawed(text: str) -> dict[str, Any]:
    content: dict[str, Any] = json.loads(text)
    for name, value in content["facts"].items():
        for kind, read in ((Number, Decimal), (Date, date.fromisoformat), (Moment, datetime.fromisoformat)):
            if value is not None and isinstance(_KINDS.get(name), kind):
                content["facts"][name] = read(value)
    return content


def damaged() -> Iterator[str]:
    """Reports are held against the audit trail, so a hash rewritten along with the content is found too."""
    with snapshot(), unscoped():
        entries = AuditEntry.objects.filter(subject_type=Report._meta.label_lower, action=Action.CREATE)
        issued = {entry.subject_id: entry for entry in entries.order_by("pk")}
        for report in Report.objects.select_related("series_check", "control").order_by("pk").iterator():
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
    record, content = report.record, thawed(report.content)
    signed, now = content["facts"], facts_of(record)
    return (
        report.number == record.issued
        and content["ids"] == ids_of(record)
        and record.voided == (report.state == ReportState.VOIDED)
        and all(signed[name] == now[name] for name in _OWN & set(signed))
        and all(record.attachments.filter(**each).exists() for each in content["attachments"])
    )
