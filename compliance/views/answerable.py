"""The pages of a placement and of a cost, where the other party answers them."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from common.messages import say
from compliance import cells, queries
from compliance.models import Cost
from compliance.models.answers import field_for
from compliance.records.naming import title_of
from compliance.records.queries import ANSWER_ROWS
from compliance.views.answers import answers_context
from core.parties.columns import SIDE
from core.scope import current_viewer
from core.ui.cells import ListColumn, facts, url, without
from core.ui.i18n import get_translator
from stations.cells import SERIAL, STATION
from stations.columns import HANDOVER, METERS
from stations.models import Placement
from stations.queries import METER_TABLE_ROWS


def placement_page(request: HttpRequest, pk: int) -> HttpResponse:
    placement = get_object_or_404(Placement, pk=pk)
    row = METER_TABLE_ROWS.rows(pk=pk)[0] | {
        "author": placement.author,
        "removal_author": placement.removal_author if placement.removed_on else "",
    }
    before = Placement.objects.filter(line=placement.line_id, removed_on__isnull=False).exclude(pk=pk)
    row["replaces"] = before.filter(removed_on=placement.installed_on).values_list("meter__serial", flat=True).first()
    columns = (
        STATION,
        ListColumn.of(METERS["line"]),
        SERIAL,
        ListColumn.of(METERS["installed_on"]),
        ListColumn("replaces", say("In place of meter")),
        cells.AUTHOR,
        ListColumn.of(METERS["removed_on"]),
        ListColumn("removal_author", say("Removal recorded by"), SIDE.labels),
        ListColumn.of(METERS["placement_remark"]),
        *map(ListColumn.of, HANDOVER),
    )
    return _page(request, placement, facts(columns, row, get_translator()), "placement-edit")


def cost_page(request: HttpRequest, pk: int) -> HttpResponse:
    cost = get_object_or_404(Cost, pk=pk)
    (row,), columns = queries.COST_ROWS.rows(pk=pk), without(cells.COST_COLUMNS[1:], "action")
    details = facts([*columns, cells.AUTHOR], row, get_translator())
    return _page(request, cost, details, "cost-edit" if cells.may_edit_cost(row) else "")


def _page(request: HttpRequest, record: Placement | Cost, details: str, form: str) -> HttpResponse:
    context = {
        "title": title_of(record),
        "facts": details,
        "edit": url(form, record.pk) if form and current_viewer().can_write else "",
    } | answers_context(record, ANSWER_ROWS.rows(**{field_for(record): record.pk}))
    return render(request, "compliance/answerable.html", context)
