"""Answering the other party's record: the part of its page, and the forms."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.messages import Message, say
from common.types import Values
from compliance.columns import REASON
from compliance.models import Acceptance, AcceptanceState, AnswerState, Report
from compliance.models.answers import Answerable, field_for
from compliance.records.naming import page_name, record_url, title_of
from compliance.records.version import ANSWER_COLUMNS
from compliance.services import answers
from core.decorators import writers_only
from core.parties.columns import TSO
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.cells import badge, table, url
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.writing import commit
from formats.tables.schema import Column

COMMENT = Column("comment", say("Comment"), REASON.kind)
ACTS = {AnswerState.ACKNOWLEDGED: "acknowledge", AnswerState.DISPUTED: "dispute", AnswerState.REPLIED: "reply"}

_STATES = dict(AcceptanceState.choices)
# For each answer: its button, what its form says, and what is said afterwards.
_TEXTS = {
    AnswerState.ACKNOWLEDGED: (
        say("Acknowledge"),
        say("You accept this record as it is now. If you disputed it, that ends the dispute."),
        say("Acknowledged."),
    ),
    AnswerState.DISPUTED: (
        say("Dispute"),
        say(
            "A dispute tells the other party what you think is wrong. The record goes on counting until they "
            "correct or withdraw it."
        ),
        say("The other party is told of your dispute."),
    ),
    AnswerState.REPLIED: (
        say("Reply"),
        say("The record stays as it is. It stays disputed until the other party acknowledges it."),
        say("The other party is told of your reply."),
    ),
}


def answers_context(record: Answerable, given: list[Row]) -> dict[str, Any]:
    """Return the context for `compliance/answers.html` and `compliance/answer_buttons.html`."""
    viewer, words, page = current_viewer(), get_translator(), page_name(field_for(record))
    acceptances = list(Acceptance.objects.filter(**{field_for(record): record}).order_by("side"))
    is_asked = any(each.side == side_of(viewer) for each in acceptances)
    return {
        "answer_buttons": [
            (_TEXTS[state][0], url(f"{page}-{ACTS[state]}", record.pk), state != AnswerState.DISPUTED)
            for state in answers.possible_answers(viewer, record, acceptances)
            if is_asked or state != AnswerState.ACKNOWLEDGED
        ],
        "acceptances": [
            (badge(each.state, str(_STATES[each.state])), _in_words(each, getattr(record, "voided", False)))
            for each in acceptances
        ],
        "answers": table(ANSWER_COLUMNS, given, words),
    }


def _in_words(acceptance: Acceptance, is_voided: bool) -> Message:
    party = say("the TSO") if acceptance.side == TSO else say("the DSO")
    if acceptance.state == AcceptanceState.ACKNOWLEDGED:
        return say("Acknowledged by {party}.", party=party)
    if acceptance.state == AcceptanceState.WAITING:
        if is_voided:
            return say("The failure is voided, and that waits for the answer of {party}.", party=party)
        return say("It counts, and waits for the answer of {party}.", party=party)
    if is_voided:
        return say("That this failure was voided is disputed by {party}.", party=party)
    if acceptance.waits:
        return say("Disputed by {party}, which has yet to answer the reply or correction.", party=party)
    return say("Disputed by {party}. It counts until it is corrected or withdrawn.", party=party)


@writers_only
def answer_form(request: HttpRequest, model: type[Answerable], pk: int, state: AnswerState) -> HttpResponse:
    record: Any = get_object_or_404(model, pk=pk)
    return _form(request, record, state, lambda comment: commit(answers.answer, record, state, comment).row)


@writers_only
def report_answer_form(request: HttpRequest, pk: int, state: AnswerState) -> HttpResponse:
    report = get_object_or_404(Report, pk=pk)
    return _form(request, report.record, state, lambda text: commit(answers.answer_report, report, state, text).row)


def _form(request: HttpRequest, record: Answerable, state: AnswerState, give: Callable[[str], object]) -> HttpResponse:
    """Show and handle an answer's form. It is refused if the record has changed since the form was opened."""
    if request.method == "GET" and state not in answers.possible_answers(current_viewer(), record):
        raise PermissionDenied
    (submit, intro, done), back = _TEXTS[state], record_url(record)

    def save(values: Values) -> str:
        give(values["comment"])
        return back

    return FormPage(
        title_of(record),
        [Section([COMMENT.but(required=state != AnswerState.ACKNOWLEDGED)])],
        save,
        back,
        editing=True,
        depends_on=record.version,
        intro=intro,
        submit=submit,
        done=done,
    ).respond(request)
