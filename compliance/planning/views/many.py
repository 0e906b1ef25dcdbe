"""Acting on the ticked rows: planning those of the due list, and pinning or deleting those of the list of plans."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect

from common.faults import Fault, Place, Refused, Stale
from common.messages import Message, say
from common.types import Values
from compliance.cells import WORK
from compliance.labels import WORK_KINDS, work_on
from compliance.planning import columns
from compliance.planning.due import work_by_key
from compliance.planning.models import Plan
from compliance.planning.queries import PLAN_ROWS, colleagues
from compliance.planning.services import by_hand
from compliance.planning.services import plans as services
from compliance.planning.services.warnings import warnings_for
from compliance.planning.views.shortcuts import PERSON, PINNED, PROPOSE, warnings_preview
from core.decorators import writers_only
from core.scope import current_viewer
from core.ui.cells import ListColumn, table, url
from core.ui.forms import FormPage, Preview, Saved, Section, next_page
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.ui.ticks import ticked_ids
from core.writing import Batch, commit
from stations.cells import NAME, STATION

AT_ONCE = 200
_FOR_ALL = (
    columns.DATE.but(label=say("Date for all"), required=False),
    PERSON.but(label=say("Person for all")),
    PINNED,
    PROPOSE,
)
_PLAN_COLUMNS = (
    ListColumn.of(columns.DATE),
    ListColumn("person", say("Person")),
    STATION,
    NAME,
    replace(WORK, labels=WORK_KINDS),
    ListColumn("serial", say("Serial number"), style="code"),
)


@writers_only
def plan_many(request: HttpRequest) -> HttpResponse:
    _require_few(keys := request.GET.getlist("id"))
    work = {key: row for key, row in work_by_key(keys).items() if not row["date"]}
    if not work:
        return _nothing_ticked(request, "due", say("Tick at least one row that has no plan yet."))

    def stage(batch: Batch, values: Values) -> list[Plan]:
        try:
            staged = by_hand.stage_list(batch, {key: _values_of(key, row, values) for key, row in work.items()})
        except Refused as refusal:
            raise Refused(_at_its_row(fault) for fault in refusal.faults) from None
        return [plan for plan, _told in staged]

    def preview(values: Values) -> Preview | None:
        plans = stage(batch := Batch(current_viewer()), values)
        found, stations = warnings_for(batch), defaultdict[Message, set[str]](set)
        for plan in plans:
            for warning in found[id(plan)]:
                stations[warning].add(plan.station.name or plan.station.code)
        named = [say("{label}: {text}", label=", ".join(sorted(own)), text=each) for each, own in stations.items()]
        return warnings_preview(named, must_be_seen=True)

    def save(values: Values) -> Saved:
        done = say("Plans made: {number}.", number=Decimal(len(work)))
        return Saved(url("due"), done, commit(stage, values).warnings)

    people, own = colleagues(), (columns.DATE.but(required=False), PERSON.but(required=False))
    rows = [Section([each.but(name=f"{key}.{each.name}") for each in own], _title(row)) for key, row in work.items()]
    return FormPage(
        say("Plan the ticked work"),
        [Section(_FOR_ALL), *rows],
        save,
        url("due"),
        {"assignee": request.user.get_username(), "propose": True},
        editing=True,
        depends_on=list(work),
        intro=say("A row that you leave empty gets the date and the person for all."),
        choices={"assignee": people} | {f"{key}.assignee": people for key in work},
        preview=preview,
        live=False,
        template="compliance/planning/plan_many.html",
    ).respond(request)


def _values_of(key: str, row: Row, values: Values) -> Values:
    own = {name: values[f"{key}.{name}"] or values[name] for name in ("date", "assignee")}
    return row | own | {"pinned": values["pinned"], "propose": values["propose"]}


def _at_its_row(fault: Fault) -> Fault:
    key, _dot, name = fault.place.column.partition(".")
    return replace(fault, place=Place(column=f"{key}.{name if name == 'assignee' else 'date'}"))


def _title(row: Row) -> Message:
    return say(
        "{station}: {work}, due on {date}",
        station=f"{row['station']} {row['name']}".strip(),
        work=work_on(row["kind"], row["serial"]),
        date=row["due"],
    )


@writers_only
def pin_many(request: HttpRequest, pinned: bool) -> HttpResponse:
    def pin(batch: Batch, plans: list[Plan]) -> None:
        services.pin_plans(batch, plans, pinned)

    if pinned:
        return _confirm(request, pin, say("Pin"), say("Planning again leaves a pinned date as it is."), say("Pinned."))
    return _confirm(request, pin, say("Unpin"), say("Planning again may then move these dates."), say("Unpinned."))


@writers_only
def delete_many(request: HttpRequest) -> HttpResponse:
    def delete(batch: Batch, plans: list[Plan]) -> None:
        by_hand.expect(batch, len(plans))
        for plan in plans:
            services.delete_plan(batch, plan)

    intro = say("These plans are deleted. The work itself stays due.")
    return _confirm(request, delete, say("Delete"), intro, say("Deleted."), as_shown=True)


def _confirm(
    request: HttpRequest,
    service: Callable[[Batch, list[Plan]], None],
    action: Message,
    intro: Message,
    done: Message,
    as_shown: bool = False,
) -> HttpResponse:
    """Show the ticked plans with a button that commits the service. With `as_shown`, none may change meanwhile."""
    _require_few(ids := ticked_ids(request))
    if not ids:
        return _nothing_ticked(request, "plans", say("Tick at least one plan."))
    if len(plans := list(services.open_plans().filter(pk__in=ids).order_by("pk"))) < len(ids):
        raise Stale

    def save(values: Values) -> str:
        commit(service, plans)
        return url("plans")

    return FormPage(
        action,
        [],
        save,
        url("plans"),
        editing=as_shown,
        depends_on=[each.version for each in plans],
        intro=intro,
        submit=action,
        done=done,
        template="compliance/acknowledge_many.html",
    ).respond(request, records=table(_PLAN_COLUMNS, PLAN_ROWS.rows(pk__in=ids), get_translator()))


def _require_few(ticked: list[int] | list[str]) -> None:
    if len(ticked) > AT_ONCE:
        raise Refused.because(say("Choose at most {limit} rows at a time.", limit=AT_ONCE))


def _nothing_ticked(request: HttpRequest, page: str, advice: Message) -> HttpResponse:
    messages.warning(request, get_translator()(advice))
    return HttpResponseRedirect(next_page(request) or url(page))
