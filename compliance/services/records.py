"""Issuing, correcting, voiding and answering a control or a series check."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from common.faults import Forbidden, Refused, Stale
from common.messages import say
from compliance import letters
from compliance.models import Answer, Control, Report, ReportState, SeriesCheck
from compliance.records.content import Record, dso_of, facts_of, field_of, frozen, ids_of
from compliance.services.attachments import stage_attachment
from compliance.services.rights import require_author
from exchange.attachments import commit_with_file
from parties.database import take_turn
from parties.models import Party
from parties.models.base import REGISTER_LOCK
from parties.scope import current_viewer
from parties.writing import Batch, committed

R = TypeVar("R", SeriesCheck, Control)


def recording(service: Callable[[Batch, R | None, dict[str, Any]], R]) -> Callable[[R | None, dict[str, Any]], R]:
    """The service, committed with its `attachment` if any. A signed record that changes gets its next version."""

    def save(record: R | None, values: dict[str, Any]) -> R:
        batch = Batch(current_viewer())
        saved = service(batch, record, values)
        file = values.get("attachment")
        corrected = bool(saved.issued and (batch.edits or (file and values.get("reason"))))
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
    require_author(Batch(current_viewer()), record)
    if record.issued:
        raise Stale.because(say("This report has been issued already."))
    with transaction.atomic():
        _hold(record)
        return committed(_next_version)(record, "")


def _hold(record: Record) -> None:
    """Until the transaction ends, nobody else signs, voids or changes it, or its measurement, which is another row."""
    take_turn(REGISTER_LOCK)
    if not type(record).objects.filter(pk=record.pk, version=record.version).exists():
        raise Stale


def _next_version(batch: Batch, record: Record, reason: str) -> Report:
    signer = User.objects.select_related("party").get(pk=batch.viewer.user_id or 0)
    confirmed = {"declared": False} if isinstance(record, SeriesCheck) else {}
    earlier, now = _latest(record), timezone.now().replace(microsecond=0)
    about = {"number": record.issued + 1, "reason": reason, "issued_at": now}
    content, sha256 = frozen(
        about
        | {
            "format": 1,
            "type": field_of(record),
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
    fields = {field_of(record): record, "signer": signer, "content": content, "sha256": sha256}
    report = batch.save(Report, None, fields | about)
    batch.then(lambda: letters.report_issued(report))
    return report


def void(batch: Batch, record: Record, reason: str) -> None:
    require_author(batch, record)
    if record.issued and not reason:
        raise Refused.because(say("This record is signed. Say why it is voided."), "reason")
    if report := _latest(record):
        batch.save(Report, report, {"state": ReportState.VOIDED})
        batch.then(lambda: letters.report_voided(record, batch.viewer.party_id))
    batch.save(type(record), record, {"voided": True, "void_reason": reason})


def may_answer(signer_party_id: int, state: str, dso_id: int | None) -> bool:
    """The DSO answers the report in force, unless it is its own."""
    viewer = current_viewer()
    in_force = state not in (ReportState.SUPERSEDED, ReportState.VOIDED)
    return in_force and viewer.can_write and not viewer.is_tso and viewer.dso_id == dso_id != signer_party_id


def answer(batch: Batch, report: Report, state: ReportState, comment: str) -> Answer:
    """A dispute changes no due date. The DSO may acknowledge a report that it disputed, and the other way round."""
    if report.state in (ReportState.SUPERSEDED, ReportState.VOIDED):
        raise Stale.because(say("This version is no longer in force."))
    if not may_answer(report.signer.party_id, report.state, dso_of(report.record)):
        raise Forbidden.because(
            say("Only the DSO acknowledges or disputes a report, and not one that it signed itself.")
        )
    if report.state == state and report.answers.filter(dso=batch.viewer.dso_id).exists():
        raise Refused.because(say("This answer is on record already."), "comment")
    if state == ReportState.DISPUTED and not comment:
        raise Refused.because(say("Say what you dispute."), "comment")
    batch.save(Report, report, {"state": state})
    fields = {
        "report": report,
        "dso": Party.objects.get(pk=batch.viewer.dso_id or 0),
        "state": state,
        "comment": comment,
    }
    given = batch.save(Answer, None, fields | {"given_by": batch.user()})
    if state == ReportState.DISPUTED:
        batch.then(lambda: letters.report_disputed(given))
    return given


def _latest(record: Record) -> Report | None:
    return record.reports.get(number=record.issued) if record.issued else None
