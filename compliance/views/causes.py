"""The forms for the cause of a case, and its part of the record's page."""

from datetime import date
from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.messages import Translator, say
from common.rough_dates import earliest
from compliance import queries
from compliance.columns.causes import CAUSE, CAUSE_KIND
from compliance.columns.instruments import CONVERTER
from compliance.instruments.cells import TEST_COLUMNS
from compliance.instruments.queries import JUDGED_TEST_ROWS, STATE_ROWS
from compliance.models import Cause, Control, InstrumentPlacement, SeriesCheck
from compliance.models.answers import field_for
from compliance.models.causes import OF_ITS_CASE
from compliance.models.signable import COUNTS
from compliance.records.naming import record_url, title_of
from compliance.services import causes
from core.decorators import writers_only
from core.parties.sides import other_side, side_of
from core.scope import current_viewer
from core.ui.cells import ListColumn, facts, table
from core.ui.forms import FormPage, Section
from core.ui.rows import Row
from core.ui.service_forms import confirm_deletion, saving

_MOST_TESTS = 12
_DETAILS = (
    ListColumn.of(CAUSE[0]),
    ListColumn.of(CAUSE[1], style="lines"),
    ListColumn("tso_accepted_on", say("Accepted by the TSO on"), style="date"),
    ListColumn("dso_accepted_on", say("Accepted by the DSO on"), style="date"),
)


_TESTED = (
    *(column for column in TEST_COLUMNS if column.name in ("date", "instrument", "kind")),
    ListColumn("found", say("Error as found"), style="number"),
    *(column for column in TEST_COLUMNS if column.name in ("verdict", "not_counted")),
)


def cause_context(record: SeriesCheck | Control, words: Translator) -> dict[str, Any] | None:
    if not (rows := queries.CAUSE_ROWS.rows(OF_ITS_CASE, Q((field_for(record), record)))):
        return None
    cause, side = rows[0], side_of(current_viewer())
    return {
        "id": cause["id"],
        "details": facts(_DETAILS, cause, words),
        "we_accept": cause[f"{side}_accepted_on"],
        "they_accept": cause[f"{other_side(side)}_accepted_on"],
    }


def instruments_context(check: SeriesCheck, case: Row, words: Translator) -> dict[str, Any]:
    """Return the instruments of the check's lines that can be tested now, and their tests since the check."""
    on_its_lines = Q(line__in=(check.line_a_id, check.line_b_id))
    since = InstrumentPlacement.objects.filter(
        on_its_lines, Q(removed_on=None) | Q(removed_on__gte=earliest(check.date))
    )
    period = {"date__range": (earliest(check.date), earliest(case["closed_on"] or date.max))}
    tests = JUDGED_TEST_ROWS.rows(COUNTS, instrument__in=since.values("instrument"), limit=_MOST_TESTS, **period)
    converters = STATE_ROWS.rows(state__placement__in=since, kind=CONVERTER)
    return {
        "to_test": [] if case["closed_on"] else converters,
        "tested": table(_TESTED, tests, words),
    }


def _case_url(record: SeriesCheck | Control) -> str:
    return f"{record_url(record)}#case"


@writers_only
def cause_form(request: HttpRequest, model: type[SeriesCheck | Control], pk: int) -> HttpResponse:
    record: Any = get_object_or_404(model, pk=pk)
    about, back = {field_for(record): pk}, _case_url(record)
    cause = Cause.objects.filter(OF_ITS_CASE, **about).first()
    return FormPage(
        say("Cause: {title}", title=title_of(record)),
        [Section(CAUSE)],
        saving(causes.save_cause, cause, back, **about),
        back,
        {column.name: getattr(cause, column.name, None) for column in CAUSE},
        editing=True,
        depends_on=record.version,
        intro=say(
            "By saving, your party accepts this cause. The other party is asked to accept it, also after a change."
        ),
    ).respond(request)


@writers_only
def answer(request: HttpRequest, pk: int, accepts: bool) -> HttpResponse:
    cause = get_object_or_404(Cause, pk=pk)
    back = _case_url(cause.record)
    return FormPage(
        say("Accept this cause?") if accepts else say("Withdraw your acceptance?"),
        [],
        saving(causes.accept_cause if accepts else causes.withdraw_acceptance, cause, back),
        back,
        editing=True,
        depends_on=(cause.kind, cause.description, cause.record.version),
        intro=say("{label}: {value}", label=CAUSE_KIND.labels[cause.kind], value=cause.description),
        submit=say("Accept") if accepts else say("Withdraw"),
    ).respond(request)


@writers_only
def delete_cause(request: HttpRequest, pk: int) -> HttpResponse:
    cause = get_object_or_404(Cause, pk=pk)
    what = say("{label}: {value}", label=CAUSE_KIND.labels[cause.kind], value=cause.description)
    return confirm_deletion(request, what, causes.delete_cause, cause, _case_url(cause.record))
