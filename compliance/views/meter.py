from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from common.dates import today
from common.messages import say
from compliance import cells, timeline
from compliance import queries as compliance
from compliance.register.facts import placement_from
from compliance.rules.history import in_order
from compliance.stock.views.whereabouts import whereabouts_context
from compliance.views.curves import curves_context
from core.parties.cells import for_viewer
from core.scope import current_viewer
from core.ui.cells import DUE, ListColumn, action, facts, table, url, without
from core.ui.i18n import get_translator
from stations import queries
from stations.cells import NAME, STATION
from stations.columns import METER_DETAILS, METERS
from stations.custom_fields.queries import custom_facts

LATEST = 10

_PLACEMENTS = queries.PLACEMENT_ROWS.plus(meter_id="meter", name="station__name", **queries.AUTHORS)
_PLACEMENT_COLUMNS = (
    STATION,
    NAME,
    ListColumn.of(METERS["line"], link=lambda row: url("placement", row["id"])),
    *(
        ListColumn.of(METERS[name])
        for name in ("installed_on", "removed_on", "opening_index", "closing_index", "removal_reason")
    ),
    ListColumn("placement_remark", say("Remark"), style="prose"),
    action(say("Correct"), lambda row: url("placement-edit", row["id"]) if queries.may_correct(row) else None),
)


def meter_page(request: HttpRequest, pk: int) -> HttpResponse:
    if not (rows := queries.METER_ROWS.rows(pk=pk)):
        raise Http404
    meter, words, day, viewer = rows[0], get_translator(), today(), current_viewer()
    by_fact = {placement_from(row): row for row in _PLACEMENTS.rows(meter=pk)}
    placements = [by_fact[each] for each in in_order(by_fact)]
    standing = (row for row in placements if placement_from(row).stands_on(day))
    controls = compliance.CONTROL_DETAIL_ROWS.rows(meter=pk)
    checks = compliance.SERIES_CHECK_ROWS.rows(Q(meter_a=pk) | Q(meter_b=pk))
    obligations = compliance.DUE_ROWS.rows(meter=pk)
    lives = timeline.lives(placements, controls, checks, obligations)
    context = {
        "meter": meter,
        "standing": next(standing, None),
        "is_ours": viewer.acts_for(meter["dso_id"]),
        "details": facts([ListColumn.of(column) for column in METER_DETAILS], meter, words),
        "custom_fields": custom_facts("meter", pk, words),
        "obligations": table((DUE, cells.DUE_STATUS, cells.WORK, cells.REASON), obligations, words),
        "timeline": timeline.draw(lives, day, words),
        "events": timeline.events(lives[0]) if lives else [],
        "placements": table(for_viewer(*_PLACEMENT_COLUMNS), placements[::-1], words),
        "controls": table(for_viewer(*without(cells.CONTROL_COLUMNS, "serial")), controls, words),
        "checks": table(for_viewer(*cells.SERIES_CHECK_COLUMNS, tso_writes=True), checks[:LATEST], words),
        "more_checks": len(checks) > LATEST,
        "curves": curves_context(meter, controls, words),
    } | whereabouts_context(pk, viewer.acts_for(meter["dso_id"]), words)
    return render(request, "compliance/meter.html", context)
