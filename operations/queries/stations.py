"""The lookups and conditions on stations that this app's queries share."""

from datetime import date

from django.db.models import Q

from core.ui.rows import text

# The lookups of a row that stays with its own DSO when the station moves.
# `keeper_id` is the DSO that has the station now.
STATION_LOOKUPS = {
    "id": "id",
    "station": text("station__code"),
    "name": text("station__name"),
    "dso": "dso__code",
    "dso_name": "dso__name",
    "keeper_id": "station__current_dso",
}


def in_use_on(day: date, path: str = "") -> Q:
    """Match the stations that are not closed on that day. `path` is the lookup prefix that leads to the station."""
    return Q(**{f"{path}closed_on": None}) | Q(**{f"{path}closed_on__gt": day})
