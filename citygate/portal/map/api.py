"""The map as GeoJSON (RFC 7946), for a GIS."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from citygate.portal.map import queries, routes
from common.dates import today
from common.messages import Translator
from compliance.planning.day_load import place_at
from compliance.planning.solver.problem import Place
from compliance.views.register_lists import STATION_FILTERS, STATION_ROWS
from core.api import Endpoint, fields
from core.rest import AnyAccept
from core.ui.i18n import get_translator
from core.ui.rows import Row, same
from stations.locations import BY_COORDINATES

_ROWS = STATION_ROWS.only("station", "name", "dso", "status", "in_doubt", "next_due").plus(
    **same("latitude", "longitude")
)
_PARAMETERS = [
    OpenApiParameter("q", description="Words that must all occur in the station."),
    *(OpenApiParameter(each.name, description=str(each.label)) for each in (*STATION_FILTERS, BY_COORDINATES)),
    OpenApiParameter("date", OpenApiTypes.DATE, description="Adds the routes of that day."),
    OpenApiParameter("person", int, description="Adds only this `person_id`'s route, by default today's."),
]


class MapFeatureSerializer(serializers.Serializer):
    type = fields.one_of(["Feature"])
    geometry = serializers.DictField(allow_null=True, help_text="A Point or a LineString. Null without coordinates.")
    properties = serializers.DictField(help_text="`layer` is `station`, `route`, `base` or `stop`.")


class MapSerializer(serializers.Serializer):
    type = fields.one_of(["FeatureCollection"])
    features = MapFeatureSerializer(many=True)


class MapView(Endpoint):
    content_negotiation_class = AnyAccept

    @extend_schema(parameters=_PARAMETERS, responses=MapSerializer)
    def get(self, request: Request) -> Response:
        """The stations with their status and open incidents, and a day's routes, as one GeoJSON document."""
        query = request.query_params.dict()
        person, day = routes.person_and_date(query)
        features = list(_stations(queries.StationChoice(query).stations()))
        for route in routes.routes_on(day or today(), person) if day or person else ():
            features += _route(route, get_translator(local=False))
        return Response({"type": "FeatureCollection", "features": features})


def _stations(stations: QuerySet) -> Iterator[Row]:
    incidents = defaultdict(list)
    for incident in queries.open_incidents_at(stations):
        for each in incident["stations"]:
            incidents[each["station"]].append(incident["id"])
    for row in _ROWS.named(_ROWS.tuples(stations.order_by("code"))):
        point = _point(place_at(row.pop("latitude"), row.pop("longitude")))
        yield _feature("station", point, **row, incidents=incidents[row["station"]])


def _route(route: routes.Route, words: Translator) -> Iterator[Row]:
    whose = {"person_id": route.person_id, "person": route.person}
    line = {"type": "LineString", "coordinates": [[each.longitude, each.latitude] for each in route.line]}
    yield _feature("route", line if len(route.line) > 1 else None, **whose, km=route.km)
    if route.base:
        yield _feature("base", _point(route.base), **whose)
    for number, stop in enumerate(route.stops, 1):
        work = list(map(words, stop.work))
        yield _feature(
            "stop", _point(stop.place), **whose, number=number, station=stop.station, work=work, done=stop.done
        )


def _point(place: Place | None) -> Row | None:
    return {"type": "Point", "coordinates": [place.longitude, place.latitude]} if place else None


def _feature(layer: str, geometry: Row | None, **properties: Any) -> Row:
    return {"type": "Feature", "geometry": geometry, "properties": {"layer": layer, **properties}}


urlpatterns = [path("map/", MapView.as_view())]
