"""The forms for the cause of a failed series check, and its part of the check's page."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.messages import Translator, say
from compliance import queries
from compliance.columns.causes import CAUSE, CAUSE_KIND
from compliance.models import Cause, SeriesCheck
from compliance.services import causes
from core.decorators import writers_only
from core.parties.sides import other_side, side_of
from core.scope import current_viewer
from core.ui.cells import ListColumn, facts, url
from core.ui.forms import FormPage, Section
from core.ui.service_forms import confirm_deletion, saving

_DETAILS = (
    ListColumn.of(CAUSE[0]),
    ListColumn.of(CAUSE[1], style="lines"),
    ListColumn("tso_accepted_on", say("Accepted by the TSO on"), style="date"),
    ListColumn("dso_accepted_on", say("Accepted by the DSO on"), style="date"),
)


def cause_context(check: SeriesCheck, words: Translator) -> dict[str, Any] | None:
    if not (rows := queries.CAUSE_ROWS.rows(series_check=check)):
        return None
    cause, side = rows[0], side_of(current_viewer())
    return {
        "id": cause["id"],
        "details": facts(_DETAILS, cause, words),
        "we_accept": cause[f"{side}_accepted_on"],
        "they_accept": cause[f"{other_side(side)}_accepted_on"],
    }


def _case_url(check_id: int) -> str:
    return f"{url('series-check', check_id)}#case"


@writers_only
def cause_form(request: HttpRequest, pk: int) -> HttpResponse:
    check = get_object_or_404(SeriesCheck, pk=pk)
    cause = Cause.objects.filter(series_check=check).first()
    return FormPage(
        say("Why the series check of {date} failed", date=check.date),
        [Section(CAUSE)],
        saving(causes.save_cause, cause, _case_url(pk), series_check=pk),
        _case_url(pk),
        {column.name: getattr(cause, column.name, None) for column in CAUSE},
        editing=True,
        depends_on=check.version,
        intro=say(
            "By saving, your party accepts this cause. The other party is asked to accept it, also after a change."
        ),
    ).respond(request)


@writers_only
def answer(request: HttpRequest, pk: int, accepts: bool) -> HttpResponse:
    cause = get_object_or_404(Cause, pk=pk)
    back = _case_url(cause.series_check_id)
    return FormPage(
        say("Accept this cause?") if accepts else say("Withdraw your acceptance?"),
        [],
        saving(causes.accept_cause if accepts else causes.withdraw_acceptance, cause, back),
        back,
        editing=True,
        depends_on=(cause.kind, cause.description, cause.series_check.version),
        intro=say("{label}: {value}", label=CAUSE_KIND.labels[cause.kind], value=cause.description),
        submit=say("Accept") if accepts else say("Withdraw"),
    ).respond(request)


@writers_only
def delete_cause(request: HttpRequest, pk: int) -> HttpResponse:
    cause = get_object_or_404(Cause, pk=pk)
    what = say("{label}: {value}", label=CAUSE_KIND.labels[cause.kind], value=cause.description)
    return confirm_deletion(request, what, causes.delete_cause, cause, _case_url(cause.series_check_id))
