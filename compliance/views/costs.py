from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.dates import today
from common.messages import say
from compliance import queries, services
from compliance.columns import COSTS
from compliance.models import Cost
from core.decorators import writers_only
from core.parties.sides import require_side
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.forms import FormPage, Section
from core.ui.service_forms import confirm_deletion, saving
from stations.models import Station
from stations.views.shortcuts import station_or_404


@writers_only
def cost_form(request: HttpRequest, code: str = "", pk: int | None = None) -> HttpResponse:
    cost = None if pk is None else _cost_or_404(pk)
    station = cost.station if cost else station_or_404(code)
    return FormPage(
        say("A cost at station {station}", station=str(station)),
        [Section(COSTS.columns[1:])],
        saving(services.save_cost, cost, url("station-costs", station.code), station=station.code),
        url("station-costs", station.code),
        initial=queries.COST_ROWS.rows(pk=pk)[0] if cost else {"date": today()},
        editing=bool(cost),
        links=[(say("Delete"), url("cost-delete", pk))] if cost else [],
    ).respond(request)


@writers_only
def delete_cost(request: HttpRequest, pk: int) -> HttpResponse:
    cost = _cost_or_404(pk)
    what = say("The cost of {amount} euro on {date}.", amount=cost.amount, date=cost.date)
    return confirm_deletion(request, what, services.delete_cost, cost, url("station-costs", cost.station.code))


def _cost_or_404(pk: int) -> Cost:
    """Return a cost that the viewer may change. A DSO can only read its costs at a station that has left it."""
    cost = get_object_or_404(Cost, pk=pk, station__in=Station.objects.all())
    require_side(current_viewer(), cost.author)
    return cost
