"""The list of planned work, and the form that plans an obligation."""

from copy import copy
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from common.faults import BadValue
from common.messages import Message, Translator, say
from common.types import Values
from compliance.cells import DUE_STATUS, WORK
from compliance.labels import INSTRUMENT_TEST, WORK_KINDS, work_on
from compliance.planning import columns
from compliance.planning.agreeing.queries import plans_for
from compliance.planning.cells import plan_columns, subject_column
from compliance.planning.due import why_expected
from compliance.planning.filters import PLAN_FILTERS, PLAN_SEARCH
from compliance.planning.later import Check
from compliance.planning.models import Plan
from compliance.planning.queries import PLAN_ROWS, colleagues, due_work, may_change
from compliance.planning.services import plans as services
from compliance.planning.services.by_hand import foreseen, save_by_hand
from compliance.planning.services.index import PlanIndex, Work
from compliance.planning.views.shortcuts import PERSON, PINNED, PROPOSE, warnings_preview, work_label
from compliance.rules import Status
from core.decorators import writers_only
from core.parties.cells import DSO, for_viewer
from core.scope import current_viewer
from core.ui.cells import DUE, ListColumn, badge, url
from core.ui.forms import SAVED, FormPage, Preview, Saved, Section
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.selection import whole_number
from core.ui.service_forms import confirm_deletion
from core.ui.ticks import Ticks
from core.writing import Batch, commit
from stations.cells import NAME, STATION
from stations.views.shortcuts import station_or_404

_NOTE = ListColumn("note", say("Remark"), style="lines", sort="")
_ONLY_EXPORTED = [ListColumn.of(each, sort="", on_page=False) for each in (columns.PINNED, columns.AHEAD)]


def plan_list(request: HttpRequest) -> HttpResponse:
    actions = [
        (say("Propose dates"), url("plans-propose")),
        (say("Withdraw"), url("plans-withdraw")),
        (say("Pin"), url("plans-pin")),
        (say("Unpin"), url("plans-unpin")),
        (say("Delete"), url("plans-delete")),
    ]
    planned_on, *exported = plan_columns(request, sort="date")
    person, state = exported[:1], exported[1:]
    buttons = [(say("Load a table"), url("files")), (say("Propose dates"), url("plans-propose"))]
    return Listing(
        "plans",
        say("Planned work"),
        plans_for(request.GET),
        for_viewer(
            _with_pin(planned_on),
            *person,
            STATION,
            NAME,
            DSO,
            replace(WORK, labels=WORK_KINDS),
            subject_column(),
            DUE,
            DUE_STATUS,
            _NOTE,
            *state,
            *_ONLY_EXPORTED,
        ),
        empty=say("Nothing is planned. An engineer plans work from the due list."),
        filters=PLAN_FILTERS,
        search=PLAN_SEARCH,
        template="compliance/planning/plans.html",
        ticks=Ticks(actions, work_label, _id_if_open),
    ).respond(request, buttons=buttons if current_viewer().can_write else ())


def _id_if_open(row: Row) -> int | None:
    return row["id"] if row["may_plan"] and row["state"] != columns.State.DONE else None


def _with_pin(column: ListColumn) -> ListColumn:
    def html(row: Row, words: Translator) -> str:
        pin = f" {badge('pinned', words(columns.PINNED.label))}" if row["pinned"] else ""
        return column.content(row, words) + pin

    return replace(column, html=html)


@writers_only
def plan_form(request: HttpRequest, code: str) -> HttpResponse:
    station = station_or_404(code)
    if "kind" not in request.GET:
        return redirect(url("station-due", station.code))
    kind, subject, ahead = _work_or_404(request)
    obligation = get_object_or_404(due_work(station.pk, kind, subject))
    if ahead >= len(checks := PlanIndex(Batch(current_viewer())).checks(Work(station.pk, kind, subject))):
        raise Http404
    check, people = checks[ahead], colleagues()
    plan: Plan | None = check.plan["instance"] if check.plan else None
    initial: Row = {"assignee": request.user.get_username(), "propose": True}
    intro, links = _about(obligation, checks[: ahead + 1]), _other_checks(request, checks, ahead)
    fields, notes = [columns.DATE, PERSON, columns.NOTE, PINNED, PROPOSE], []
    if plan:
        services.require_planner(plan)
        (row,) = PLAN_ROWS.rows(pk=plan.pk)
        initial |= {name: row[name] for name in ("date", "note", "pinned")}
        if plan.person.email in people:
            initial["assignee"] = plan.person.email
        else:
            intro = say("{about} It is planned for {person}: saving takes it over.", about=intro, person=row["person"])
        if plan.state in columns.SHARED_STATES:
            fields.remove(PROPOSE)
            notes = [say("The other party knows this date. If you change it, they are asked to agree again.")]
        back = urlencode({"next": request.GET.get("next", "")})
        links.append((say("Delete"), f"{url('plan-delete', plan.pk)}?{back}"))
    work = {"station": station.code, "kind": obligation.kind, "serial": obligation.serial, "ahead": ahead}

    def preview(values: Values) -> Preview | None:
        if not values["date"]:
            return None
        return warnings_preview(foreseen(lambda batch: services.save_plan(batch, copy(plan), values | work)))

    def save(values: Values) -> Saved:
        return Saved(url("station-due", station.code), SAVED, commit(save_by_hand, plan, values | work).warnings)

    return FormPage(
        say("Plan work at {station}", station=str(station)),
        [Section(fields)],
        save,
        url("station-due", station.code),
        initial,
        editing=True,
        depends_on=(check.due, plan and plan.state),
        intro=intro,
        notes=notes,
        choices={"assignee": people},
        links=links,
        preview=preview,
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
    if plan.state in columns.SHARED_STATES:
        what = say("{first} {second}", first=what, second=say("The other party is told."))
    return confirm_deletion(request, what, services.delete_plan, plan, url("station-due", plan.station.code))


def _work_or_404(request: HttpRequest) -> tuple[str, int | None, int]:
    if (kind := request.GET["kind"]) not in WORK_KINDS:
        raise Http404
    text = request.GET.get("instrument" if kind == INSTRUMENT_TEST else "meter")
    try:
        subject, ahead = whole_number(text) if text else None, whole_number(request.GET.get("ahead") or "0")
    except BadValue:
        raise Http404 from None
    return kind, subject, ahead


def _other_checks(request: HttpRequest, checks: list[Check], ahead: int) -> list[tuple[Message, str]]:
    """Link to the forms for the series checks before and after this one, unless they are another party's to change."""
    return [
        (say("The check due on {date}", date=each.due), f"?{urlencode(request.GET.dict() | {'ahead': each.ahead})}")
        for each in checks
        if abs(each.ahead - ahead) == 1 and (not each.plan or may_change(each.plan["instance"].person.party.role))
    ]


def _about(obligation: Any, checks: list[Check]) -> Message:
    """Say when the last of these checks is due, and why."""
    work = work_on(obligation.kind, obligation.serial)
    if checks[-1].ahead:
        return say("{work}: due on {date}. {why}", work=work, date=checks[-1].due, why=why_expected(checks[-2]))
    if obligation.status == Status.OVERDUE:
        return say(
            "{work}: overdue, it was due on {date}. {why}", work=work, date=obligation.due, why=obligation.reason
        )
    return say("{work}: due on {date}. {why}", work=work, date=obligation.due, why=obligation.reason)
