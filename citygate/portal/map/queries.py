"""The stations and incidents that a map shows. The search and the filters are those of the list of stations."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from django.db.models import BigIntegerField, Count, Exists, ExpressionWrapper, F, OuterRef, QuerySet

from common.faults import Refused
from compliance.views.register_lists import STATION_FILTERS, STATION_ROWS, STATION_SEARCH
from core.ui.rows import Row
from core.ui.selection import Selection
from incidents.models import Affected
from incidents.queries.incidents import open_incidents
from stations.custom_fields.lists import FieldFilters
from stations.locations import BY_COORDINATES, FAR_AWAY, UNLOCATED
from stations.models import Station


class StationChoice:
    """The stations that a query string selects. A wrong filter is refused, because ignoring it would show too many."""

    def __init__(self, query: Mapping[str, str]) -> None:
        custom = FieldFilters("station", "id", query)
        self.more_filters = [BY_COORDINATES, *custom.filters]
        filters = [*STATION_FILTERS, *self.more_filters]
        self.query = {name: query[name] for name in ("q", *(each.name for each in filters)) if query.get(name)}
        self._selection = Selection.read(self.query, filters, STATION_SEARCH, {})
        self._source = custom.applied_to(STATION_ROWS)
        if faults := [*custom.faults(), *self._selection.faults]:
            raise Refused(faults)

    @property
    def statuses(self) -> list[str]:
        return next((value for name, _lookup, value in self._selection.conditions if name == "status"), [])

    def stations(self, *, any_status: bool = False) -> QuerySet:
        """With `any_status` the filter on the status is left out, because the legend applies it in the browser."""
        conditions = [each for each in self._selection.conditions if not (any_status and each[0] == "status")]
        selection = Selection(STATION_SEARCH, self._selection.words, conditions)
        return selection.of_source(self._source).chosen.order_by()


def count_by_status(stations: QuerySet) -> dict[str, int]:
    return dict(stations.values_list("standing__status").annotate(count=Count("*")))


def count_misplaced(stations: QuerySet) -> dict[str, int]:
    """Count the stations under each choice of the filter on coordinates."""
    counts = {"missing": Count("pk", filter=UNLOCATED), "far": Count("pk", filter=FAR_AWAY)}
    return stations.filter(UNLOCATED | FAR_AWAY).aggregate(**counts)


def points(stations: QuerySet) -> dict[str, Any]:
    """Return each located station's code, name, status, latitude and longitude.

    The coordinates stay whole numbers as they are stored, since making decimals of them would take most of the time.
    """
    stored = (ExpressionWrapper(F(name), BigIntegerField()) for name in ("latitude", "longitude"))
    rows = stations.exclude(UNLOCATED).values_list("code", "name", "standing__status", *stored)
    return {"per_degree": 10 ** Station._meta.get_field("latitude").places, "stations": list(rows)}


def open_incidents_at(stations: QuerySet) -> list[Row]:
    """Return the incidents that need attention at any of these stations, each with those of its `stations`."""
    if not (incidents := open_incidents()):
        return []
    is_chosen = Exists(stations.filter(pk=OuterRef("station")))
    affected = Affected.objects.filter(is_chosen, incident__in=[each["id"] for each in incidents])
    places = defaultdict(list)
    for incident, code, name in affected.order_by("pk").values_list("incident", "station__code", "station__name"):
        places[incident].append({"station": code, "name": name})
    return [each | {"stations": places[each["id"]]} for each in incidents if each["id"] in places]
