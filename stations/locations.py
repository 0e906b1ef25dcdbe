"""Stations that a map cannot show where they belong."""

from django.db.models import Q, QuerySet

from common.faults import BadValue
from common.messages import say
from common.text import shorten
from core.ui.selection import Filter
from stations.models import Station

# Belgium, with some tens of kilometres to spare.
SOUTH, WEST, NORTH, EAST = 49, 2, 52, 7

UNLOCATED = Q(latitude=None) | Q(longitude=None)
FAR_AWAY = ~UNLOCATED & (Q(latitude__lt=SOUTH) | Q(latitude__gt=NORTH) | Q(longitude__lt=WEST) | Q(longitude__gt=EAST))
_CONDITIONS = {"missing": UNLOCATED, "far": FAR_AWAY}


def _stations_with(coordinates: str) -> QuerySet:
    if coordinates not in _CONDITIONS:
        options = ", ".join(_CONDITIONS)
        raise BadValue(say("“{value}” is not one of: {options}.", value=shorten(coordinates), options=options))
    return Station.objects.filter(_CONDITIONS[coordinates]).values("pk")


BY_COORDINATES = Filter(
    "coordinates",
    say("Coordinates"),
    "id",
    "in",
    choices={"missing": say("Not filled in"), "far": say("Far outside Belgium")},
    parse=_stations_with,
)
