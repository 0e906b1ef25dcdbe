"""The list of planned work, and the form that plans an obligation."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from common.faults import BadValue
from common.messages import Message, say
from common.types import Values
from compliance.cells import DUE_STATUS, WORK
from compliance.labels import INSTRUMENT_TEST, WORK_KINDS, work_on
from compliance.planning import columns
from compliance.planning.cells import plan_columns, subject_column
from compliance.planning.filters import PLAN_FILTERS, PLAN_SEARCH
from compliance.planning.models import Plan, subject_field
from compliance.planning.queries import PLAN_ROWS, colleagues, due_work
from compliance.planning.services import plans as services
from compliance.rules import Status
from core.decorators import writers_only
from core.parties.cells import DSO, for_viewer
from core.ui.cells import DUE, ListColumn, url
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.selection import whole_number
from core.ui.service_forms import confirm_deletion
from core.writing import commit
from stations.cells import NAME, STATION
from stations.views.shortcuts import station_or_404, station_url

_NOTE = ListColumn("note", say("Remark"), style="lines", sort="")
_FIELDS = Section((columns.DATE, columns.ASSIGNEE.but(required=True, help=None), columns.NOTE))


def plan_list(request: HttpRequest) -> HttpResponse:
    return Listing(
        "plans",
        say("Planned work"),
        PLAN_ROWS,
        for_viewer(
            *plan_columns(request, sort="date"),
            STATION,
            NAME,
            DSO,
            replace(WORK, labels=WORK_KINDS),
            subject_column(),
            DUE,
            DUE_STATUS,
            _NOTE,
        ),
        empty=say("Nothing is planned. An engineer plans work from the due list."),
        filters=PLAN_FILTERS,
        search=PLAN_SEARCH,
        template="compliance/planning/plans.html",
    ).respond(request)


@writers_only
def plan_form(request: HttpRequest, code: str) -> HttpResponse:
    station = station_or_404(code)
    if "kind" not in request.GET:
        return redirect(station_url(station))
    kind, subject = _work_or_404(request)
    obligation = get_object_or_404(due_work(station.pk, kind, subject))
    plan = PLAN_ROWS.queryset().filter(station=station, kind=kind, **{subject_field(kind): subject}).first()
    people = colleagues()
    initial: Row = {"assignee": request.user.get_username()}
    intro, links = _about(obligation), []
    if plan:
        services.require_planner(plan)
        (row,) = PLAN_ROWS.rows(pk=plan.pk)
        initial |= {"date": row["date"], "note": row["note"]}
        if plan.person.email in people:
            initial["assignee"] = plan.person.email
        else:
            intro = say("{about} It is planned for {person}: saving takes it over.", about=intro, person=row["person"])
        back = urlencode({"next": request.GET.get("next", "")})
        links = [(say("Delete"), f"{url('plan-delete', plan.pk)}?{back}")]

    def save(values: Values) -> str:
        work = {"station": station.code, "kind": obligation.kind, "serial": obligation.serial}
        commit(services.save_plan, plan, values | work)
        if values["date"] > obligation.due:
            warning = say(
                "This is planned after its due date, {due}. Work that is not done by then is overdue.",
                due=obligation.due,
            )
            messages.warning(request, get_translator()(warning))
        return station_url(station)

    title = say("Plan work at {station}", station=str(station))
    return FormPage(
        title,
        [_FIELDS],
        save,
        station_url(station),
        initial,
        editing=True,
        intro=intro,
        choices={"assignee": people},
        links=links,
    ).respond(request)


@writers_only
def delete_plan(request: HttpRequest, pk: int) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk)
    services.require_planner(plan)
    what = say(
        "The plan for {date} at station {station}. The work itself stays due.",
        date=plan.date,
        station=str(plan.station),
    )
    return confirm_deletion(request, what, services.delete_plan, plan, station_url(plan.station))


def _work_or_404(request: HttpRequest) -> tuple[str, int | None]:
    if (kind := request.GET["kind"]) not in WORK_KINDS:
        raise Http404
    text = request.GET.get("instrument" if kind == INSTRUMENT_TEST else "meter")
    try:
        return kind, whole_number(text) if text else None
    except BadValue:
        raise Http404 from None


def _about(obligation: Any) -> Message:
    work = work_on(obligation.kind, obligation.serial)
    if obligation.status == Status.OVERDUE:
        return say(
            "{work}: overdue, it was due on {date}. {why}", work=work, date=obligation.due, why=obligation.reason
        )
    return say("{work}: due on {date}. {why}", work=work, date=obligation.due, why=obligation.reason)
