"""The pages for requests for access."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.people import cells, columns
from accounts.people.models import AccessRequest, Decision
from accounts.people.queries import (
    DECISION_WORKING_DAYS,
    REQUEST_FILTERS,
    REQUEST_ROWS,
    REQUEST_STATUSES,
    USER_SEARCH,
    party_choices,
)
from accounts.people.services import requests
from accounts.people.views.forms import HOW_IT_ARRIVES, PARTY
from accounts.people.views.users import managers_only
from accounts.permissions import may_manage
from common.messages import say
from common.types import Values
from core.scope import current_viewer
from core.ui.cells import ListColumn, facts, url
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.service_forms import saving
from core.writing import commit

_STATUS = cells.status(REQUEST_STATUSES)
_DAYS = (ListColumn.of(columns.RECEIVED_ON), ListColumn("deadline", say("Indicative deadline"), style="date", sort=""))
_REQUESTS = Listing(
    "access-requests",
    say("Requests for access"),
    REQUEST_ROWS,
    (
        ListColumn.of(columns.NAME, link=lambda row: url("access-request", row["id"])),
        cells.PARTY,
        cells.ROLE,
        *_DAYS,
        _STATUS,
    ),
    empty=say("There are no requests for access."),
    filters=REQUEST_FILTERS,
    search=USER_SEARCH,
)
_FACTS = (
    *(
        cells.EMAIL,
        cells.MOBILE,
        cells.PARTY,
        cells.ROLE,
        cells.LANGUAGE,
        ListColumn("asked_by", say("Asked by")),
        *_DAYS,
    ),
    *(ListColumn.of(columns.REMARK), ListColumn("decided_on", say("Decided on")), ListColumn.of(columns.REASON)),
)


def _request_or_404(pk: int) -> AccessRequest:
    found: AccessRequest = get_object_or_404(REQUEST_ROWS.queryset(), pk=pk)
    return found


def request_list(request: HttpRequest) -> HttpResponse:
    label = say("Enter a request") if current_viewer().is_admin else say("Ask for access")
    return _REQUESTS.respond(request, buttons=[(label, url("access-request-ask"))])


def request_page(request: HttpRequest, pk: int) -> HttpResponse:
    asked, words = _request_or_404(pk), get_translator()
    (row,) = REQUEST_ROWS.rows(pk=pk)
    context = {
        "asked": asked,
        "status": _STATUS.content(row, words),
        "details": facts(_FACTS, row, words),
        "decides": asked.status == Decision.OPEN and may_manage(current_viewer(), asked.party_id, asked.role),
    }
    return render(request, "accounts/people/access_request.html", context)


def ask(request: HttpRequest) -> HttpResponse:
    def save(values: Values) -> str:
        return url("access-request", commit(requests.ask, values).row.pk)

    for_admin = (PARTY, columns.RECEIVED_ON) if current_viewer().is_admin else ()
    person = (columns.NAME, columns.EMAIL, columns.MOBILE, columns.ASKED_ROLE, columns.LANGUAGE)
    page = FormPage(
        say("Ask for access"),
        [Section((*person, *for_admin, columns.REMARK))],
        save,
        url("access-requests"),
        intro=say(
            "The TSO registers a new SPOC, and your SPOC a colleague, as a rule within {days} working days.",
            days=DECISION_WORKING_DAYS,
        ),
        submit=say("Send"),
        choices={"party": party_choices()},
    )
    return page.respond(request)


@managers_only
def grant(request: HttpRequest, pk: int) -> HttpResponse:
    asked, back = _request_or_404(pk), url("access-request", pk)
    title, save = (
        say("Grant access to {name}", name=asked.name),
        saving(lambda batch, row, _values: requests.grant(batch, row), asked, back),
    )
    return FormPage(title, [], save, back, intro=HOW_IT_ARRIVES, submit=say("Grant")).respond(request)


@managers_only
def decline(request: HttpRequest, pk: int) -> HttpResponse:
    asked, back = _request_or_404(pk), url("access-request", pk)
    title, save = say("Decline access for {name}", name=asked.name), saving(requests.decline, asked, back)
    return FormPage(title, [Section([columns.REASON])], save, back, submit=say("Decline")).respond(request)
