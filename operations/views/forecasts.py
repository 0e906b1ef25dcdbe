"""A year's round of offtake forecasts, and the form for one station."""

from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse

from common.dates import today
from common.messages import say
from compliance.cells import for_viewer
from operations import cells, columns, kinds
from operations.models import OfftakeForecast
from operations.queries.forecasts import ROUND_FILTERS, round_of, year_in
from operations.rules import forecast_period
from operations.sending import require_side
from operations.services import forecasts as services
from operations.services.shared import at
from operations.views.shared import service_form, values_of, writer
from parties.columns import DSO
from stations.views.shared import station_or_404
from ui.cells import action, url
from ui.listing import Listing


def forecast_list(request: HttpRequest) -> HttpResponse:
    year = year_in(request.GET)
    query = urlencode({"year": year, "next": request.get_full_path()})
    fill_in = [action(say("Fill in"), lambda row: f"{url('offtake', row['station'])}?{query}")]
    return Listing(
        "offtake-forecasts",
        say("Offtake forecasts of {year}", year=year),
        round_of(year),
        for_viewer(*cells.FORECAST_COLUMNS, *(fill_in if cells.is_own(DSO) else ())),
        empty=say("There are no stations yet."),
        filters=ROUND_FILTERS,
        search=("search_text",),
        template="operations/forecasts.html",
    ).respond(request, year=year, this_year=today().year, due=forecast_period(year)[1], kind=kinds.CONSULTATION)


def forecast_form(request: HttpRequest, code: str) -> HttpResponse:
    station, year = station_or_404(code), year_in(request.GET)
    require_side(writer(), DSO, services.DSO_FORECASTS)
    forecast = OfftakeForecast.objects.filter(year=year, **at(station)).first()
    return service_form(
        request,
        say("Offtake forecast of {year} for station {station}", year=year, station=str(station)),
        columns.FORECAST,
        services.save_forecast,
        forecast,
        url("offtake-forecasts"),
        given={"station": station.code, "year": year},
        initial=values_of(forecast, columns.FORECAST),
        editing=True,
        intro=say("What you expect from the coming winter on. The TSO sets the station’s hourly capacity by it."),
        submit=say("Send"),
    )
