"""Pinning and deleting the ticked rows of the list of plans."""

from collections.abc import Callable
from dataclasses import replace

from django.http import HttpRequest, HttpResponse

from common.faults import Stale
from common.messages import Message, say
from common.types import Values
from compliance.cells import WORK
from compliance.labels import WORK_KINDS
from compliance.planning import columns
from compliance.planning.models import Plan
from compliance.planning.queries import PLAN_ROWS
from compliance.planning.services import by_hand
from compliance.planning.services import plans as services
from core.decorators import writers_only
from core.ui.cells import ListColumn, table, url
from core.ui.forms import FormPage
from core.ui.i18n import get_translator
from core.ui.ticks import back_to_list, ticked_ids
from core.writing import Batch, commit
from stations.cells import NAME, STATION

_PLAN_COLUMNS = (
    ListColumn.of(columns.DATE),
    ListColumn("person", say("Person")),
    STATION,
    NAME,
    replace(WORK, labels=WORK_KINDS),
    ListColumn("serial", say("Serial number"), style="code"),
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

    intro = say("These plans are deleted, and the other party is told if it knows a date. The work itself stays due.")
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
    if not (ids := ticked_ids(request)):
        return back_to_list(request, url("plans"), say("Tick at least one plan."))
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
