"""A year's round of offtake forecasts, and the forms for one station and for all."""

from decimal import Decimal
from urllib.parse import urlencode

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from common.dates import today
from common.messages import say, verbatim
from common.types import Values
from core.parties.cells import for_viewer
from core.parties.columns import DSO
from core.ui.cells import action, url, with_unit
from core.ui.forms import FormPage, Section
from core.ui.listing import Listing
from core.ui.rows import Row
from core.writing import commit
from formats.tables.schema import Column
from operations import cells, columns, kinds
from operations.models import OfftakeForecast
from operations.queries.forecasts import ROUND_FILTERS, round_of, year_in
from operations.rules import forecast_period
from operations.services import forecasts as services
from operations.services.checks import require_side, station_and_dso
from operations.views.shortcuts import service_form, values_of, viewer_batch, warn
from stations.views.shortcuts import station_or_404

# Each station has two fields, and Django reads at most 1,000 fields from a form.
STATIONS_ON_A_PAGE = 400


def forecast_list(request: HttpRequest) -> HttpResponse:
    year = year_in(request.GET)
    query = urlencode({"year": year, "next": request.get_full_path()})
    fill_in = [action(say("Fill in"), lambda row: f"{url('offtake', row['station'])}?{query}")]
    buttons = [(say("Fill in all stations"), f"{url('offtake-all')}?year={year}")] if cells.is_own(DSO) else []
    return Listing(
        "offtake-forecasts",
        say("Offtake forecasts of {year}", year=year),
        round_of(year),
        for_viewer(*cells.FORECAST_COLUMNS, *(fill_in if cells.is_own(DSO) else ())),
        empty=say("There are no stations yet."),
        filters=ROUND_FILTERS,
        search=("search_text",),
        template="operations/forecasts.html",
    ).respond(
        request,
        buttons=buttons,
        year=year,
        this_year=today().year,
        due=forecast_period(year)[1],
        kind=kinds.CONSULTATION,
    )


def forecast_form(request: HttpRequest, code: str) -> HttpResponse:
    station, year = station_or_404(code), year_in(request.GET)
    require_side(viewer_batch(), DSO, services.DSO_FORECASTS)
    forecast = OfftakeForecast.objects.filter(year=year, **station_and_dso(station)).first()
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


def round_form(request: HttpRequest) -> HttpResponse:
    batch, year = viewer_batch(), year_in(request.GET)
    require_side(batch, DSO, services.DSO_FORECASTS)
    page = Paginator(round_of(year).rows(), STATIONS_ON_A_PAGE).get_page(request.GET.get("page"))
    back, figures = f"{url('offtake-forecasts')}?year={year}", ("peak", "volume")
    stored = {row["station"]: {name: row[name] for name in figures} for row in page}

    def save(values: Values) -> str:
        typed = {code: {name: values[f"{code}.{name}"] for name in figures} for code in stored}
        changed = {code: own | {"station": code} for code, own in typed.items() if own != stored[code]}
        warn(request, commit(services.save_forecasts, year, changed).warnings)
        return f"{request.path}?year={year}&page={page.next_page_number()}" if page.has_next() else back

    return FormPage(
        say("Offtake forecasts of {year}", year=year),
        [
            Section([_field(row, columns.PEAK) for row in page], with_unit(columns.PEAK)),
            Section([_field(row, columns.VOLUME) for row in page], with_unit(columns.VOLUME), folded=True),
        ],
        save,
        back,
        initial={f"{code}.{name}": value for code, own in stored.items() for name, value in own.items()},
        editing=True,
        depends_on=[*stored],
        intro=say("Leave a station empty to give its forecast later. The TSO gets one message for all that you send."),
        submit=say("Send"),
    ).respond(request)


def _field(row: Row, column: Column) -> Column:
    has_limit = column is columns.PEAK and row["capacity"] is not None
    limit = say("{label}: {value}", label=say("Capacity"), value=Decimal(row["capacity"])) if has_limit else None
    label = verbatim(f"{row['station']} {row['name']}".strip())
    return Column(f"{row['station']}.{column.name}", label, column.kind, help=limit)
