"""Issuing, correcting and voiding a control, a series check or an instrument's test."""

from collections.abc import Callable
from typing import TypeVar

from django.utils import timezone

from accounts.models import User
from common.faults import Refused, Stale
from common.messages import say
from common.rough_dates import RoughDate
from common.types import Values
from compliance import emails
from compliance.models import Control, InstrumentTest, Report, ReportState, SeriesCheck
from compliance.models.answers import field_for
from compliance.models.records import Record
from compliance.records.content import facts_of, ids_of, serialise_content
from compliance.services.attachments import attach
from compliance.services.controls import save_control
from compliance.services.rights import require_author, require_signer
from compliance.services.series_checks import save_series_check
from core.models import REGISTER_LOCK
from core.writing import Batch

R = TypeVar("R", SeriesCheck, Control, InstrumentTest)


def record_control(batch: Batch, control: Control | None, values: Values) -> Control:
    """Save a control from a form or the API: with its attachment, and as a new version if it is signed."""
    return record_work(batch, save_control, control, values)


def record_series_check(batch: Batch, check: SeriesCheck | None, values: Values) -> SeriesCheck:
    """Save a series check from a form or the API: with its attachment, and as a new version if it is signed."""
    return record_work(batch, save_series_check, check, values)


def record_work(batch: Batch, save: Callable[[Batch, R | None, Values], R], record: R | None, values: Values) -> R:
    saved = save(batch, record, values)
    file, reason = values.get("attachment"), values.get("reason")
    # The same reason with no other news is the same request, sent again.
    if (latest := latest_report(saved)) and reason and (batch.edits or file or reason != latest.reason):
        batch.follow_up(_next_version, saved, reason)
    for each in {each.data: each for each in (file, values.get("evidence")) if each}.values():
        attach(batch, saved, each)
    if record:
        _require_unchanged_at_commit(batch, record)
    return saved


def issue(batch: Batch, record: Record) -> None:
    """Sign a record, which freezes it as a report. Signing a declared series check confirms it."""
    require_signer(batch, record)
    if record.issued:
        raise Stale.because(say("This report has been issued already."))
    _require_unchanged_at_commit(batch, record)
    batch.follow_up(_next_version, record, "")


def _require_unchanged_at_commit(batch: Batch, record: Record) -> None:
    """Refuse the commit if the record was signed, voided or changed, also where only its measurement is written."""

    def require_unchanged() -> None:
        if not type(record).objects.filter(pk=record.pk, version=record.version).exists():
            raise Stale

    batch.check(require_unchanged, REGISTER_LOCK)


def _next_version(batch: Batch, record: Record, reason: str) -> Report:
    require_signer(batch, record)  # under the lock, as its meter may have left meanwhile
    if isinstance(record.date, RoughDate):
        raise Refused.because(say("A signed record needs its exact date."), "date")
    signer = User.objects.select_related("party").get(pk=batch.viewer.user_id or 0)
    confirmed = {"declared": False} if isinstance(record, SeriesCheck) else {}
    earlier, now = latest_report(record), timezone.now().replace(microsecond=0)
    about = {"number": record.issued + 1, "reason": reason, "issued_at": now}
    content, sha256 = serialise_content(
        about
        | {
            "format": 1,
            "type": field_for(record),
            "ids": ids_of(record),
            "signer": signer.name,
            "signer_party": signer.party.name,
            "replaces": earlier.sha256 if earlier else None,
            "facts": facts_of(record) | confirmed,
            "attachments": _attachments_of(record),
        }
    )
    if earlier:
        batch.save(Report, earlier, {"state": ReportState.SUPERSEDED})
    batch.save(type(record), record, {"issued": about["number"]} | confirmed)
    fields = {field_for(record): record, "signer": signer, "content": content, "sha256": sha256}
    report = batch.save(Report, None, fields | about)
    batch.after_write(lambda: emails.report_issued(report))
    return report


def _attachments_of(record: Record) -> list[Values]:
    rows = record.attachments.order_by("pk").values("name", "sha256", "witness", "witnessed")
    return [dict(row) if row["witness"] else {"name": row["name"], "sha256": row["sha256"]} for row in rows]


def void(batch: Batch, record: Record, reason: str) -> None:
    require_author(batch, record)
    stage_voiding(batch, record, reason)


def stage_voiding(batch: Batch, record: Record, reason: str) -> None:
    """Void a record and its latest report. The caller has checked the viewer's rights."""
    if record.issued and not reason:
        raise Refused.because(say("This record is signed. Say why it is voided."), "reason")
    if report := latest_report(record):
        batch.save(Report, report, {"state": ReportState.VOIDED})
        batch.after_write(lambda: emails.report_voided(record, batch.viewer.party_id))
    batch.save(type(record), record, {"voided": True, "void_reason": reason})


def latest_report(record: Record) -> Report | None:
    return record.reports.get(number=record.issued) if record.issued else None
