"""The pages where users download and correct their own data, and where privacy requests are answered."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.models import User
from accounts.people import cells, columns, export
from accounts.people.models import PrivacyRequest
from accounts.people.permissions import may_answer, require_answerer
from accounts.people.queries import PRIVACY_FILTERS, PRIVACY_ROWS, PRIVACY_STATUSES
from accounts.people.services import privacy
from common.messages import say
from common.types import Values
from core.scope import current_viewer
from core.ui.cells import ListColumn, facts, url
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.service_forms import saving
from core.writing import commit

_STATUS = cells.status(PRIVACY_STATUSES, sort="answered_on")
_WHO = (ListColumn("user_name", say("Name")), cells.PARTY, ListColumn.of(columns.RECEIVED_ON))
_REQUESTS = Listing(
    "privacy-requests",
    say("Privacy"),
    PRIVACY_ROWS,
    (ListColumn.of(columns.KIND, link=lambda row: url("privacy-request", row["id"])), *_WHO, _STATUS),
    empty=say("There are no corrections or objections."),
    filters=PRIVACY_FILTERS,
    template="accounts/people/privacy.html",
)
_TEXTS = (ListColumn.of(columns.TEXT), ListColumn.of(columns.ANSWER))
_FORMS = {
    columns.CORRECTION: (
        say("Ask for a correction"),
        say("Your SPOC reads this. Say what is wrong, and what is right."),
    ),
    columns.OBJECTION: (say("Lodge an objection"), say("Only the TSO’s admin reads this, and answers it.")),
}


def _me() -> User:
    return User.objects.select_related("party").get(pk=current_viewer().user_id or 0)


def _request_or_404(pk: int) -> PrivacyRequest:
    found: PrivacyRequest = get_object_or_404(PRIVACY_ROWS.queryset(), pk=pk)
    return found


def overview(request: HttpRequest) -> HttpResponse:
    return _REQUESTS.respond(request)


def download(request: HttpRequest) -> HttpResponse:
    return export.as_download(_me())


def correct(request: HttpRequest) -> HttpResponse:
    back = url("account")
    page = FormPage(
        say("Correct my name or language"),
        [Section((columns.NAME, columns.LANGUAGE))],
        saving(lambda batch, _row, values: privacy.correct_own(batch, values), None, back),
        back,
        vars(_me()),
        links=[(say("Ask for a correction"), url("privacy-correction"))],
    )
    return page.respond(request)


def submit(request: HttpRequest, kind: str) -> HttpResponse:
    def save(values: Values) -> str:
        return url("privacy-request", commit(privacy.submit, values | {"kind": kind}).row.pk)

    title, intro = _FORMS[kind]
    page = FormPage(title, [Section([columns.TEXT])], save, url("privacy-requests"), intro=intro, submit=say("Send"))
    return page.respond(request)


def request_page(request: HttpRequest, pk: int) -> HttpResponse:
    asked, words = _request_or_404(pk), get_translator()
    (row,) = PRIVACY_ROWS.rows(pk=pk)
    context = {
        "asked": asked,
        "status": _STATUS.content(row, words),
        "details": facts((*_WHO, ListColumn("answered_on", say("Answered on"))), row, words),
        "texts": facts(_TEXTS, row, words),
        "answers": not asked.answered_on and may_answer(current_viewer(), asked),
    }
    return render(request, "accounts/people/privacy_request.html", context)


def answer(request: HttpRequest, pk: int) -> HttpResponse:
    asked, back = _request_or_404(pk), url("privacy-request", pk)
    require_answerer(current_viewer(), asked)
    title, save = say("Answer {name}", name=asked.user.name), saving(privacy.answer, asked, back)
    return FormPage(title, [Section([columns.ANSWER])], save, back, submit=say("Send")).respond(request)
