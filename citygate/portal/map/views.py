"""The map's page, and what its script fetches: the stations, and one station's card."""

from datetime import date
from html import escape
from urllib.parse import urlencode

from csp.decorators import csp_update
from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from citygate.portal.map import queries, routes
from common.dates import today
from common.messages import Translator, say
from common.status import STATUSES
from common.text import tidy
from compliance.cells import STATION_STATUS
from compliance.labels import work_on
from compliance.models import Obligation
from compliance.planning.cells import person_options
from compliance.views.register_lists import STATION_FILTERS, STATION_ROWS
from core.scope import current_viewer
from core.ui.cells import ListColumn, table, url
from core.ui.controls import filter_controls
from core.ui.i18n import get_translator
from core.ui.rows import Row
from incidents import cells as incident_cells
from incidents.queries.incidents import station_names
from stations import locations
from stations.models import Station


def _stations_cell(row: Row, words: Translator) -> str:
    return escape(station_names(row, most=3))


_INCIDENT_COLUMNS = (
    incident_cells.SUMMARY,
    ListColumn("stations", say("Stations"), html=_stations_cell),
    incident_cells.REPORTED,
    incident_cells.SEVERITY,
    incident_cells.STATUS,
)


@require_safe
def map_page(request: HttpRequest) -> HttpResponseBase:
    """Show the map. This page alone may load pictures from the tile server."""
    if not settings.MAP_TILES:
        return _page(request)
    return csp_update({"img-src": [settings.MAP_TILES["origin"]]})(_page)(request)


def _page(request: HttpRequest) -> HttpResponse:
    words, choice = get_translator(), queries.StationChoice(request.GET.dict())
    person, day = routes.person_and_date(request.GET.dict())
    stations, day = choice.stations(any_status=True), day or today()
    counts, incidents = queries.count_by_status(stations), queries.open_incidents_at(stations)
    route = next(iter(routes.routes_on(day, person)), None) if person else None
    without_status = {name: value for name, value in choice.query.items() if name != "status"}
    filters = [each for each in STATION_FILTERS if each.name != "status"]
    filters += [each for each in choice.more_filters if each.name in choice.query]
    context = {
        "query": choice.query,
        "list_query": urlencode(choice.query),
        "without_status": urlencode(without_status),
        "controls": filter_controls(filters, choice.query, words),
        "legend": [(key, label, counts.get(key, 0), key in choice.statuses) for key, label in STATUSES.items()],
        "has_stations": bool(counts),
        "misplaced": queries.count_misplaced(stations),
        "incident_count": len(incidents),
        "incidents": table(_INCIDENT_COLUMNS, incidents, words),
        "people": person_options(routes.people_with_plans(), person),
        "person": person,
        "day": day,
        "route": route,
        "next_day": _next_day(person, day, choice) if person and not route else None,
        "tiles": settings.MAP_TILES,
        "scene": {
            "stations": f"{url('map-stations')}?{urlencode(without_status)}",
            "card": url("map-card", "CODE"),
            "country": [[locations.SOUTH, locations.WEST], [locations.NORTH, locations.EAST]],
            # A DSO's stations would be a blot on a map of the whole country.
            "narrowed": bool(without_status) or not current_viewer().is_tso,
            "tiles": settings.MAP_TILES.get("url"),
            "alarms": [each["station"] for incident in incidents for each in incident["stations"]],
            "route": route and _drawn(route),
        },
    }
    return render(request, "citygate/portal/map/page.html", context)


def _drawn(route: routes.Route) -> Row:
    stops = [{"code": stop.station, "name": stop.name, "place": stop.place} for stop in route.stops]
    return {"base": route.base, "line": route.line, "stops": stops}


def _next_day(person: int, after: date, choice: queries.StationChoice) -> Row | None:
    day = routes.next_day_out(person, after)
    return {"date": day, "query": urlencode(choice.query | {"person": person, "date": day})} if day else None


@require_safe
@gzip_page
def station_points(request: HttpRequest) -> HttpResponse:
    points = queries.points(queries.StationChoice(request.GET.dict()).stations())
    return JsonResponse(points, json_dumps_params={"separators": (",", ":"), "check_circular": False})


@require_safe
def station_card(request: HttpRequest, code: str) -> HttpResponse:
    if code != tidy(code) or not (rows := STATION_ROWS.rows(code=code)):
        raise Http404
    station = rows[0]
    first = Obligation.objects.filter(station=station["id"]).order_by("due", "pk").first()
    context = {
        "station": station,
        "status": STATION_STATUS.content(station, get_translator()),
        "obligation": first,
        "work": first and work_on(first.kind, first.serial),
        "incidents": queries.open_incidents_at(Station.objects.filter(pk=station["id"])),
    }
    return JsonResponse({"html": render_to_string("citygate/portal/map/card.html", context)})
