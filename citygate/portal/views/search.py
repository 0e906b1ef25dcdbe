from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from common.text import tidy
from compliance.views.register_lists import DETAIL_COLUMNS, STATION_COLUMNS, STATION_ROWS
from core.parties.cells import for_viewer
from core.ui.cells import ListColumn, table
from core.ui.i18n import get_translator
from core.ui.rows import Row, RowSource
from core.ui.selection import Selection
from metering.queries.points import ACCESS_POINT_ROWS, POINT_ROWS
from metering.views.points import POINT_FOUND, values_page
from metering.views.points_access import ACCESS_POINT_COLUMNS
from stations import queries
from stations.cells import SERIAL, STATION
from stations.columns import LINES

SHOWN = 25


def search(request: HttpRequest) -> HttpResponse:
    text, words = tidy(request.GET.get("q", "")[:200]), get_translator()

    def found(source: RowSource, *fields: str) -> list[Row]:
        selection = Selection.read({"q": text}, (), fields, {})
        return selection.of_source(source)[: SHOWN + 1] if text else []

    stations = found(STATION_ROWS, "search_text", "gos", "current_gos__ean")
    meters = found(queries.METER_ROWS.plus(meter_id="pk"), "serial")
    lines = found(queries.LINE_ROWS, "line_ean")
    access_points = found(ACCESS_POINT_ROWS, "ean", "name")
    # A file may know a line by an EAN that the register lacks.
    points = [] if stations or meters or lines or access_points else found(POINT_ROWS, "ean", "description")
    everything = stations, meters, lines, access_points, points
    if sum(map(len, everything)) == 1:
        if access_points:
            return redirect("access-point-data", access_points[0]["id"])
        if points:
            return redirect(values_page(points[0]))
        return redirect("meter", meters[0]["id"]) if meters else redirect("station", (stations or lines)[0]["station"])
    context = {
        "searched": text,
        "stations": table(for_viewer(*STATION_COLUMNS), stations[:SHOWN], words),
        "meters": table((SERIAL, *DETAIL_COLUMNS), meters[:SHOWN], words),
        "lines": table((STATION, *map(ListColumn.of, LINES.columns[1:])), lines[:SHOWN], words),
        "access_points": table(ACCESS_POINT_COLUMNS, access_points[:SHOWN], words),
        "points": table(POINT_FOUND, points[:SHOWN], words),
        "more": any(len(rows) > SHOWN for rows in everything),
    }
    return render(request, "citygate/portal/search.html", context)
