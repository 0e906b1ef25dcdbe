"""A report's result with the two answers to it, on one page."""

from itertools import takewhile
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from common.faults import Refused
from common.messages import say
from common.types import Values
from compliance.columns import OUTCOME
from compliance.models import AnswerState, Control
from compliance.models.records import Record
from compliance.records.naming import record_url, title_of
from compliance.records.version import RecordVersion
from compliance.services import answers
from compliance.views.answers import COMMENT
from core.decorators import writers_only
from core.scope import current_viewer
from core.ui.blocks import as_html
from core.ui.cells import url
from core.ui.forms import FormPage, Saved, Section
from core.ui.i18n import get_translator
from core.writing import commit
from formats.pdf import Block, Paragraph

_DONE = {
    AnswerState.ACKNOWLEDGED.value: say("Acknowledged."),
    AnswerState.DISPUTED.value: say("The other party is told of your dispute."),
}
_COMMENT = COMMENT.but(help=say("A dispute needs one. The record counts until it is corrected or withdrawn."))


@writers_only
def answer_page(request: HttpRequest, model: type[Record], pk: int) -> HttpResponse:
    """Show and store the answer. It is refused if the record has changed since the page was opened."""
    record: Any = get_object_or_404(model, pk=pk)
    if request.method != "POST" and not _DONE.keys() <= set(answers.possible_answers(current_viewer(), record)):
        return redirect(record_url(record))

    def save(values: Values) -> Saved:
        if (state := request.POST.get("answer", "")) not in _DONE:
            raise Refused.because(say("Choose Acknowledge or Dispute."))
        commit(answers.answer, record, state, values["comment"])
        return Saved(url("dashboard"), _DONE[state])

    result, details = _result_and_details(RecordVersion(record, get_translator()))
    return FormPage(
        title_of(record),
        [Section([_COMMENT])],
        save,
        url("dashboard"),
        editing=True,
        depends_on=record.version,
        template="citygate/portal/today/answer.html",
    ).respond(request, result=as_html(result), details=as_html(details), record_page=record_url(record))


def _result_and_details(version: RecordVersion) -> tuple[list[Block], list[Block]]:
    """Split the report after its opening paragraphs, which give the verdict. A control's report has none."""
    blocks = list(version.body())
    result = list(takewhile(lambda block: isinstance(block, Paragraph), blocks))
    details = blocks[len(result) :]
    if isinstance(version.record, Control) and not version.record.voided:
        outcome = version.record.outcome
        text = version.words(say("{label}: {value}", label=say("Outcome"), value=OUTCOME.labels[outcome]))
        result.append(Paragraph(text, {"pass": "good", "fail": "bad"}.get(outcome, "warning")))
    return result, details
