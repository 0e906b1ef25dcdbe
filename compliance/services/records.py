"""Issuing, correcting and voiding a control or a series check."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from common.faults import Refused, Stale
from common.messages import say
from compliance import emails
from compliance.models import Control, Report, ReportState, SeriesCheck
from compliance.models.answers import field_for
from compliance.records.content import Record, facts_of, frozen, ids_of
from compliance.services.attachments import stage_attachment
from compliance.services.rights import require_author, require_signer
from core.database import advisory_lock
from core.exchange.attachments import commit_with_file
from core.models import REGISTER_LOCK
from core.scope import current_viewer
from core.writing import Batch, committed

R = TypeVar("R", SeriesCheck, Control)


def recording(service: Callable[[Batch, R | None, dict[str, Any]], R]) -> Callable[[R | None, dict[str, Any]], R]:
    """The service, committed with its `attachment` if any. A signed record with a `reason` gets its next version."""

    def save(record: R | None, values: dict[str, Any]) -> R:
        batch = Batch(current_viewer())
        saved = service(batch, record, values)
        file = values.get("attachment")
        reason = values.get("reason")
        # The same reason with no other news is the same request, sent again.
        corrected = (latest := latest_report(saved)) and reason and (batch.edits or file or reason != latest.reason)
        if file:
            stage_attachment(batch, saved, file)
        with transaction.atomic():
            if record:
                _hold(record)
            commit_with_file(batch, file)
            if corrected:
                committed(_next_version)(saved, values["reason"])
        return saved

    return save


def issue(record: Record) -> Report:
    """Freezes it. Signing a declared series check confirms it."""
    require_signer(Batch(current_viewer()), record)
    if record.issued:
        raise Stale.because(say("This report has been issued already."))
    with transaction.atomic():
        _hold(record)
        return committed(_next_version)(record, "")


def _hold(record: Record) -> None:
    """Until the transaction ends, nobody else signs, voids or changes it, or its measurement, which is another row."""
    advisory_lock(REGISTER_LOCK)
    if not type(record).objects.filter(pk=record.pk, version=record.version).exists():
        raise Stale


def _next_version(batch: Batch, record: Record, reason: str) -> Report:
    require_signer(batch, record)  # under the lock, as its meter may have left meanwhile
    signer = User.objects.select_related("party").get(pk=batch.viewer.user_id or 0)
    confirmed = {"declared": False} if isinstance(record, SeriesCheck) else {}
    earlier, now = latest_report(record), timezone.now().replace(microsecond=0)
    about = {"number": record.issued + 1, "reason": reason, "issued_at": now}
    content, sha256 = frozen(
        about
        | {
            "format": 1,
            "type": field_for(record),
            "ids": ids_of(record),
            "signer": signer.name,
            "signer_party": signer.party.name,
            "replaces": earlier.sha256 if earlier else None,
            "facts": facts_of(record) | confirmed,
            "attachments": list(record.attachments.order_by("pk").values("name", "sha256")),
        }
    )
    if earlier:
        batch.save(Report, earlier, {"state": ReportState.SUPERSEDED})
    batch.save(type(record), record, {"issued": about["number"]} | confirmed)
    fields = {field_for(record): record, "signer": signer, "content": content, "sha256": sha256}
    report = batch.save(Report, None, fields | about)
    batch.after_write(lambda: emails.report_issued(report))
    return report


def void(batch: Batch, record: Record, reason: str) -> None:
    require_author(batch, record)
    stage_voiding(batch, record, reason)


def stage_voiding(batch: Batch, record: Record, reason: str) -> None:
    """The caller has checked who may."""
    if record.issued and not reason:
        raise Refused.because(say("This record is signed. Say why it is voided."), "reason")
    if report := latest_report(record):
        batch.save(Report, report, {"state": ReportState.VOIDED})
        batch.after_write(lambda: emails.report_voided(record, batch.viewer.party_id))
    batch.save(type(record), record, {"voided": True, "void_reason": reason})


def latest_report(record: Record) -> Report | None:
    return record.reports.get(number=record.issued) if record.issued else None
