from datetime import date

from django.db.models import Q

from common.dates import iso_date
from common.messages import say
from operations.rules import midnight, next_midnight
from ui.rows import text
from ui.selection import Filter

# For a row that stays with the DSO of its day. `keeper_id` is the DSO that has the station now.
PLACED = {
    "id": "id",
    "station": text("station__code"),
    "name": text("station__name"),
    "dso": "dso__code",
    "dso_name": "dso__name",
    "keeper_id": "station__current_dso",
}


def days(first: str, last: str) -> tuple[Filter, Filter]:
    """Keep what lasts, from its field `first` to its field `last`, into those Belgian days."""
    return (
        Filter("from", say("From"), last, "gte", parse=iso_date, convert=midnight),
        Filter("to", say("Until"), first, "lt", parse=iso_date, convert=next_midnight),
    )


def in_use_on(day: date, path: str = "") -> Q:
    """Stations that are not closed."""
    return Q(**{f"{path}closed_on": None}) | Q(**{f"{path}closed_on__gt": day})
