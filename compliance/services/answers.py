"""Acknowledging or disputing what the other side recorded, and replying to a dispute. None of it moves a due date."""

from collections.abc import Iterable, Sequence
from functools import partial

from django.db.models import QuerySet

from common.faults import Forbidden, Refused, Stale
from common.messages import say
from compliance import emails
from compliance.models import (
    Acceptance,
    AcceptanceState,
    Answer,
    AnswerState,
    Report,
    ReportState,
)
from compliance.models.answers import Answerable, field_for
from compliance.models.records import Record
from compliance.records.naming import authors_of, dso_of
from compliance.services.records import latest_report
from compliance.services.rights import require_not_voided
from core.parties.models import Party
from core.parties.sides import other_side, side_of
from core.scope import Viewer
from core.writing import Batch


def possible_answers(
    viewer: Viewer, record: Answerable, acceptances: Iterable[Acceptance] | None = None
) -> list[AnswerState]:
    """Return the answers that the viewer can give to the record now. A caller that has its `acceptances` gives them."""
    dso_id = dso_of(record)
    if dso_id is None or not (viewer.can_write and viewer.acts_for(dso_id)):
        return []
    side, possible = side_of(viewer), []
    if acceptances is None:
        acceptances = Acceptance.objects.filter(**{field_for(record): record})
    by_side = {each.side: each for each in acceptances}
    own, theirs = by_side.get(side), by_side.get(other_side(side))
    if theirs and theirs.state == AcceptanceState.DISPUTED:
        possible.append(AnswerState.REPLIED)
    if own or (other_side(side) in authors_of(record) and not getattr(record, "voided", False)):
        said = own.state if own and not own.waits and _answers(record, side).exists() else None
        possible += [each for each in (AnswerState.DISPUTED, AnswerState.ACKNOWLEDGED) if each != said]
    return possible


def answer(batch: Batch, record: Answerable, state: str, comment: str) -> Answer:
    """Acknowledge, dispute or reply about a record. A side may acknowledge what it disputed, and the reverse."""
    batch.require_writer()
    report = None
    if isinstance(record, Record):
        if not Acceptance.objects.filter(**{field_for(record): record}).exists():  # a voided failure has one
            require_not_voided(record)
        report = None if record.voided else latest_report(record)
    batch.rely_on(record)
    batch.check(partial(_check_answer, batch.viewer, record, state, comment))
    if report and state != AnswerState.REPLIED:
        batch.save(Report, report, {"state": state})
    about = {field_for(record): record, "report": report, "dso": Party.objects.get(pk=dso_of(record) or 0)}
    who = {"side": side_of(batch.viewer), "given_by": batch.user()}
    given = batch.save(Answer, None, about | who | {"state": state, "comment": comment})
    if state != AnswerState.ACKNOWLEDGED:
        batch.after_write(partial(emails.answered, given))
    return given


def answer_report(batch: Batch, report: Report, state: str, comment: str) -> Answer:
    if report.state == ReportState.VOIDED or report.number != report.record.issued:
        raise Stale.because(say("This version is no longer in force."))
    return answer(batch, report.record, state, comment)


def acknowledge_all(batch: Batch, records: Sequence[Answerable]) -> None:
    for record in records:
        answer(batch, record, AnswerState.ACKNOWLEDGED, "")


def _check_answer(viewer: Viewer, record: Answerable, state: str, comment: str) -> None:
    """Refuse an answer that is not possible now.

    The record is read again, because a move to another DSO does not change its version.
    """
    if (now := type(record).objects.filter(pk=record.pk).first()) is None or dso_of(now) != dso_of(record):
        raise Stale
    possible = possible_answers(viewer, now)
    if state == AnswerState.REPLIED:
        if state not in possible:
            raise Stale.because(say("The other party does not dispute this record."))
        if not comment:
            raise Refused.because(say("A value is required here."), "comment")
        last = Answer.objects.filter(**{field_for(record): record}).order_by("pk").last()
        is_repeat = last is not None and (last.side, last.state, last.comment) == (side_of(viewer), state, comment)
    elif set(possible) <= {AnswerState.REPLIED}:
        raise Forbidden.because(say("Only the other party acknowledges or disputes a record."))
    else:
        is_repeat = state not in possible
    if is_repeat:
        raise Refused.because(say("This answer is on record already."), "comment")
    if state == AnswerState.DISPUTED and not comment:
        raise Refused.because(say("Say what you dispute."), "comment")


def _answers(record: Answerable, side: str) -> QuerySet[Answer]:
    """Return a side's answers in the viewer's scope, so that a station's new DSO can repeat the former one's."""
    return Answer.objects.filter(side=side, **{field_for(record): record})
