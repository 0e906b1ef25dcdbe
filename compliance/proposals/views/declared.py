"""The list of declared series checks, where the TSO confirms or rejects the ticked ones or all that it shows."""

from decimal import Decimal

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from common.faults import BadValue, Refused
from common.messages import say
from common.types import Values
from compliance.cells import SERIES_CHECK_COLUMNS
from compliance.models import SeriesCheck
from compliance.models.series import UNCONFIRMED
from compliance.proposals import cells
from compliance.proposals.columns import REASON
from compliance.proposals.queries import AT_ONCE, DECLARED_FILTERS, DECLARED_ROWS, DECLARED_SEARCH
from compliance.proposals.services.declared import confirm_checks, reject_checks
from core.decorators import tso_writers_only
from core.parties.cells import DSO, for_viewer
from core.ui.cells import table, url, without
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.selection import Selection, whole_number
from core.writing import commit

_COLUMNS = (*without(SERIES_CHECK_COLUMNS, "voided"), DSO)


def declared_list(request: HttpRequest) -> HttpResponse:
    return Listing(
        "declared-checks",
        say("Declared series checks"),
        DECLARED_ROWS,
        for_viewer(cells.TICK, *_COLUMNS, tso_writes=True),
        empty=say("No series check waits for confirmation."),
        filters=DECLARED_FILTERS,
        search=DECLARED_SEARCH,
        template="compliance/proposals/declared.html",
    ).respond(
        request,
        intro=say("These came from a DSO’s own file. A failure counts at once, a pass once the TSO confirms it."),
    )


@tso_writers_only
def decide(request: HttpRequest, confirming: bool) -> HttpResponse:
    checks, words = _chosen(request, confirming), get_translator()
    if not checks:
        messages.warning(request, words(say("Tick at least one check that waits for confirmation.")))
        return redirect("declared-checks")

    def save(values: Values) -> str:
        if confirming:
            commit(confirm_checks, checks)
        else:
            commit(reject_checks, checks, values["reason"])
        return url("declared-checks")

    number, rows = Decimal(len(checks)), DECLARED_ROWS.rows(pk__in=[each.pk for each in checks])
    if confirming:
        title, submit = say("Confirm declared series checks"), say("Confirm")
        intro = say("Checks that will be confirmed: {number}. They then count, so due dates can move.", number=number)
        done = say("Declared series checks confirmed: {number}", number=number)
    else:
        title, submit = say("Reject declared series checks"), say("Reject")
        intro = say("Checks that will be voided: {number}. They will never count.", number=number)
        done = say("Declared series checks rejected: {number}", number=number)
    return FormPage(
        title,
        [] if confirming else [Section([REASON])],
        save,
        url("declared-checks"),
        editing=True,
        depends_on=[(each.pk, each.version) for each in checks],
        intro=intro,
        submit=submit,
        done=done,
        template="compliance/proposals/decide.html",
    ).respond(request, parts=[(say("Series checks"), table(_COLUMNS, rows, words))])


def _chosen(request: HttpRequest, confirming: bool) -> list[SeriesCheck]:
    selection = Selection.read(request.GET.dict(), DECLARED_FILTERS, DECLARED_SEARCH, {})
    if selection.faults:
        raise Refused(selection.faults)
    checks = selection.of_source(DECLARED_ROWS).queryset.select_related("station")
    try:
        ids = [whole_number(each) for each in request.GET.getlist("id")]
    except BadValue as error:
        raise Refused.because(error.message) from None
    if "all" not in request.GET:
        checks = checks.filter(pk__in=ids)
    elif not confirming:
        checks = checks.filter(UNCONFIRMED)  # a failure cannot be rejected
    return list(checks[:AT_ONCE])
