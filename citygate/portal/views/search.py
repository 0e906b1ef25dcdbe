from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from common.text import tidy
from compliance.instruments.cells import INSTRUMENT_COLUMNS
from compliance.instruments.queries import STATE_ROWS
from compliance.views.register_lists import DETAIL_COLUMNS, STATION_COLUMNS, STATION_ROWS
from core.parties.cells import for_viewer
from core.ui.cells import ListColumn, table
from core.ui.i18n import get_translator
from core.ui.rows import Row, RowSource
from core.ui.selection import Selection
from metering.queries.points import ACCESS_POINT_ROWS, POINT_ROWS
from metering.views.access_points import ACCESS_POINT_COLUMNS
from metering.views.points import SEARCH_RESULT_COLUMNS, values_page
from stations import queries
from stations.cells import SERIAL, STATION
from stations.columns import LINES

MAX_RESULTS = 25


def search(request: HttpRequest) -> HttpResponse:
    text, words = tidy(request.GET.get("q", "")[:200]), get_translator()

    def matches(source: RowSource, *fields: str) -> list[Row]:
        selection = Selection.read({"q": text}, (), fields, {})
        return selection.of_source(source)[: MAX_RESULTS + 1] if text else []

    stations = matches(STATION_ROWS, "search_text", "gos", "current_gos__ean")
    meters = matches(queries.METER_ROWS.plus(meter_id="pk"), "serial", "external_id")
    instruments = matches(STATE_ROWS, "instrument", "external_id")
    lines = matches(queries.LINE_ROWS, "line_ean")
    access_points = matches(ACCESS_POINT_ROWS, "ean", "name")
    # A file may know a line by an EAN that the register lacks.
    points = (
        [] if stations or meters or instruments or lines or access_points else matches(POINT_ROWS, "ean", "description")
    )
    everything = stations, meters, instruments, lines, access_points, points
    if sum(map(len, everything)) == 1:
        if access_points:
            return redirect("access-point-data", access_points[0]["id"])
        if instruments:
            return redirect("instrument", instruments[0]["id"])
        if points:
            return redirect(values_page(points[0]))
        return redirect("meter", meters[0]["id"]) if meters else redirect("station", (stations or lines)[0]["station"])
    context = {
        "searched": text,
        "stations": table(for_viewer(*STATION_COLUMNS), stations[:MAX_RESULTS], words),
        "meters": table((SERIAL, *DETAIL_COLUMNS), meters[:MAX_RESULTS], words),
        "instruments": table(INSTRUMENT_COLUMNS[:-1], instruments[:MAX_RESULTS], words),
        "lines": table((STATION, *map(ListColumn.of, LINES.columns[1:])), lines[:MAX_RESULTS], words),
        "access_points": table(ACCESS_POINT_COLUMNS, access_points[:MAX_RESULTS], words),
        "points": table(SEARCH_RESULT_COLUMNS, points[:MAX_RESULTS], words),
        "more": any(len(rows) > MAX_RESULTS for rows in everything),
    }
    return render(request, "citygate/portal/search.html", context)
