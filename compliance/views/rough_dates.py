"""The list of rough dates, each leading to the form that sharpens it."""

from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse

from common.messages import say
from compliance.queries import CONTROL_ROWS
from compliance.queries.rough_dates import rough_dates
from core.parties.cells import DSO, for_viewer
from core.parties.queries import BY_DSO
from core.ui.cells import ListColumn, action, url
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.selection import Filter, yes_or_no
from stations.cells import NAME, SERIAL, STATION

TITLE = say("Dates to sharpen")
_ABOUT = {
    "installed_on": say("Placed on"),
    "removed_on": say("Removed on"),
    "control": say("Control"),
    "series_check": say("Series check"),
}
_FORMS = {"control": "control-edit", "series_check": "series-check-edit"}
_RESTS = Filter("rests", say("A due date rests on it"), choices={"yes": say("Yes"), "no": say("No")}, parse=yes_or_no)


def dates_to_sharpen(request: HttpRequest) -> HttpResponse:
    then = urlencode({"next": request.get_full_path()})

    def form(row: Row) -> str | None:
        return f"{url(_FORMS.get(row['about'], 'placement-edit'), row['id'])}?{then}" if row["is_ours"] else None

    return Listing(
        "rough-dates",
        TITLE,
        CONTROL_ROWS,
        for_viewer(
            STATION,
            NAME,
            DSO,
            ListColumn("about", say("About"), _ABOUT),
            SERIAL,
            ListColumn("date", say("Known as"), style="date"),
            ListColumn("due", say("Due date that rests on it"), style="date"),
            action(say("Sharpen"), form),
        ),
        empty=say("Every date on record is exact."),
        filters=(_RESTS, Filter("about", say("About"), choices=_ABOUT), BY_DSO),
        search=("station", "name", "serial"),
    ).respond(
        request,
        rows=rough_dates(),
        intro=say("A term runs from the earliest day of a rough date, so its exact date can give you more time."),
    )
