"""The form of a meter's whereabouts, and their part of its page."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.safestring import SafeString

from common.dates import today
from common.messages import Translator, say
from compliance.cells import EDIT
from compliance.columns.stock import AT_BENCH, AWAITING_SHIPMENT, NOT_RECORDED, READY, SCRAPPED, WHEREABOUTS
from compliance.models import Whereabouts
from compliance.stock import queries, services
from compliance.stock.views.spares import state_badge
from core.decorators import writers_only
from core.parties.cells import for_viewer
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, table, url
from core.ui.forms import FormPage, Section
from core.ui.rows import Row
from core.ui.service_forms import confirm_deletion, saving
from core.writing import Batch
from stations.models import Meter
from stations.services.lookups import require_keeper

_SEND, _RETURN = (AT_BENCH, say("Send it to a bench")), (READY, say("Record its return"))
# By state, the likeliest next one and its button.
_NEXT = {AWAITING_SHIPMENT: _SEND, NOT_RECORDED: _SEND, AT_BENCH: _RETURN, queries.LATE: _RETURN}


def whereabouts_context(meter: int, is_ours: bool, words: Translator) -> dict[str, Any]:
    viewer = current_viewer()

    def form_url(row: Row) -> str | None:
        is_own = row["author"] == side_of(viewer) and viewer.acts_for(row["dso_id"])
        return url("whereabouts-edit", row["id"]) if is_ours and is_own else None

    columns = for_viewer(*map(ListColumn.of, WHEREABOUTS.columns[1:]), action(EDIT, form_url))
    entries = queries.WHEREABOUTS_ROWS.plus(dso_id="dso").rows(meter=meter)
    context: dict[str, Any] = {"whereabouts": table(columns, entries, words)}
    for spare in queries.STOCK_ROWS.rows(pk=meter):
        is_assumed = not spare["whereabouts_id"] and spare["state"] in (READY, AWAITING_SHIPMENT)
        about = {
            "badge": SafeString(state_badge(spare, words)),
            "next": _NEXT.get(spare["state"]),
            "assumed": is_assumed,
        }
        context["spare"] = spare | about | {"in_doubt": spare["in_doubt"] and spare["state"] != SCRAPPED}
    return context


@writers_only
def whereabouts_form(request: HttpRequest, meter_pk: int | None = None, pk: int | None = None) -> HttpResponse:
    entry = None if pk is None else get_object_or_404(Whereabouts, pk=pk)
    meter = entry.meter if entry else get_object_or_404(Meter, pk=meter_pk)
    require_keeper(Batch(current_viewer()), meter)
    back, state = url("meter", meter.pk), request.GET.get("state", "")
    if entry:
        (initial,) = queries.WHEREABOUTS_ROWS.rows(pk=pk)
    else:
        now = next(iter(queries.STOCK_ROWS.rows(pk=meter.pk)), {}) if state == AT_BENCH else {}
        initial = {name: now.get(name) for name in ("bench", "order_number", "expected_on")}
        initial |= {"from": today(), "state": state}
    return FormPage(
        say("Where meter {serial} is", serial=meter.serial),
        [Section(WHEREABOUTS.columns[1:])],
        saving(services.save_whereabouts, entry, back, serial=meter.serial),
        back,
        initial,
        editing=bool(entry),
        suggestions={"bench": queries.bench_names()},
        links=[(say("Delete"), url("whereabouts-delete", pk))] if entry else [],
    ).respond(request)


@writers_only
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    entry = get_object_or_404(Whereabouts, pk=pk)
    what = say("The whereabouts of meter {serial} from {date}.", serial=entry.meter.serial, date=entry.since)
    return confirm_deletion(request, what, services.delete_whereabouts, entry, url("meter", entry.meter_id))
