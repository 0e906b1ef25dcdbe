from datetime import date

from django.db.models import Q

from core.ui.rows import text

# For a row that stays with the DSO of its day. `keeper_id` is the DSO that has the station now.
STATION_LOOKUPS = {
    "id": "id",
    "station": text("station__code"),
    "name": text("station__name"),
    "dso": "dso__code",
    "dso_name": "dso__name",
    "keeper_id": "station__current_dso",
}


def in_use_on(day: date, path: str = "") -> Q:
    """Stations that are not closed."""
    return Q(**{f"{path}closed_on": None}) | Q(**{f"{path}closed_on__gt": day})
