"""The lists of stations and meters."""

from urllib.parse import urlencode

from django.db.models import Q
from django.http import HttpRequest, HttpResponse

from common.dates import today
from common.messages import Message, say
from common.status import STATUSES
from compliance.cells import STATION_STATUS
from compliance.long_lists import LongListing
from core.parties.cells import DSO, for_viewer
from core.parties.queries import BY_DSO
from core.scope import current_viewer
from core.ui.cells import ListColumn, url
from core.ui.listing import PAGE_SIZE, Listing
from core.ui.rows import RowSource
from core.ui.selection import Filter
from stations import queries
from stations.cells import NAME, SERIAL, STATION
from stations.columns import METER_FIT, METERS, STATIONS
from stations.custom_fields.lists import respond_with_fields
from stations.locations import BY_COORDINATES
from stations.models import Station
from stations.models.meters import standing_on

_OPTIONAL = ("address", "region", "external_id")
STATION_ROWS = queries.STATIONS_TODAY.only(
    "id", "station", "name", "dso", "series", "kind", "gos", "metering_owner", *_OPTIONAL
).plus(
    dso_name="current_dso__name",
    status="standing__status",
    in_doubt="standing__in_doubt",
    next_due="standing__next_due",
)
STATION_COLUMNS = (
    STATION,
    NAME,
    DSO,
    STATION_STATUS,
    ListColumn("next_due", say("Next due"), style="date"),
    ListColumn.of(STATIONS["series"]),
    ListColumn.of(STATIONS["metering_owner"]),
    ListColumn("gos", say("GOS")),
)
_STANDING_ROWS = queries.METER_TABLE_ROWS.plus(name="station__name", dso="station__current_dso__code").but(
    where=lambda: standing_on(today()), reusable=True
)
DETAIL_COLUMNS = [ListColumn.of(METERS[name]) for name in ("make", "model", "size", "year_built")]
IN_DOUBT = Filter.on(STATIONS["series"], name="in_doubt", label=say("Meter in doubt"))
OPTIONAL_DETAILS = [ListColumn.of(column) for column in (METERS["external_id"], *METER_FIT)]
# The map takes these too.
STATION_FILTERS = (
    Filter("status", say("Status"), choices=STATUSES),
    BY_DSO,
    queries.BY_REGION,
    Filter.on(STATIONS["series"]),
    IN_DOUBT,
)
STATION_SEARCH = ("search_text", "gos")


def stations(request: HttpRequest) -> HttpResponse:
    listing = Listing(
        "stations",
        say("Stations"),
        STATION_ROWS,
        for_viewer(*STATION_COLUMNS),
        empty=say("There are no stations yet. Load a spreadsheet under Files, or add one."),
        filters=STATION_FILTERS,
        search=STATION_SEARCH,
        optional_columns=[ListColumn.of(STATIONS[name]) for name in _OPTIONAL],
        more_filters=(BY_COORDINATES,),
    )
    buttons, related = add_button(say("Add a station"), "station-add"), [(say("Show on the map"), _on_the_map(request))]
    return respond_with_fields(listing, request, "station", "id", buttons=buttons, related=related)


def _on_the_map(request: HttpRequest) -> str:
    of_the_list = ("page", "sort", "show_")
    query = {name: value for name, value in request.GET.dict().items() if value and not name.startswith(of_the_list)}
    return f"{url('map')}?{urlencode(query)}" if query else url("map")


def _at_the_first_stations(_source: RowSource) -> Q:
    return Q(station__in=Station.objects.order_by("code").values("pk")[: 2 * PAGE_SIZE])


def meters(request: HttpRequest) -> HttpResponse:
    line, installed_on = (ListColumn.of(METERS[name]) for name in ("line", "installed_on"))
    listing = LongListing(
        "meters",
        say("Standing meters"),
        _STANDING_ROWS,
        (SERIAL, STATION, NAME, line, installed_on, *DETAIL_COLUMNS),
        empty=say("No meter is standing yet. Place one from the page of its station."),
        filters=(BY_DSO,),
        search=("serial", "line_ean", "make", "model", "external_id", "station__search_text"),
        optional_columns=OPTIONAL_DETAILS,
        leading=_at_the_first_stations,
    )
    return respond_with_fields(listing, request, "meter", "meter_id")


def add_button(label: Message, page: str) -> list[tuple[Message, str]]:
    return [(label, url(page))] if current_viewer().can_write else []
