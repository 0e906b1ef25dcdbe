"""The page with a station's notices, visits, keys, scheme, forecasts and inspections."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from core.parties.cells import for_viewer
from core.parties.columns import DSO
from core.ui.cells import ListColumn, facts, table, without
from core.ui.i18n import get_translator
from core.ui.rows import RowSource
from operations import cells
from operations.queries.forecasts import FORECAST_ROWS
from operations.queries.inspections import INSPECTION_ROWS
from operations.queries.notices import NOTICE_ROWS
from operations.queries.schemes import SCHEME_ROWS
from operations.queries.visits import KEY_ROWS, VISIT_ROWS
from operations.services.schemes import is_tso_owned
from stations.views.shortcuts import station_or_404

LATEST = 10


def station_page(request: HttpRequest, code: str) -> HttpResponse:
    station, words = station_or_404(code), get_translator()
    present = {"station": station.pk, "dso": station.current_dso_id}

    def here(source: RowSource, columns: tuple[ListColumn, ...], limit: int | None = LATEST) -> str:
        visible = for_viewer(*without(columns, "station", "name", "dso_name"))
        return table(visible, source.rows(station=station.pk, limit=limit), words)

    scheme = next(iter(SCHEME_ROWS.rows(**present)), None)
    context = {
        "station": station,
        "notices": here(NOTICE_ROWS, cells.NOTICE_COLUMNS),
        "visits": here(VISIT_ROWS, cells.VISIT_COLUMNS),
        "keys": next(iter(KEY_ROWS.rows(**present)), None),
        "scheme": scheme,
        "pressures": scheme and facts(cells.SCHEME_FACTS, scheme, words),
        "tso_owned": is_tso_owned(station),
        "forecasts": here(FORECAST_ROWS, cells.FORECAST_COLUMNS),
        "inspections": here(INSPECTION_ROWS, cells.INSPECTION_COLUMNS, None),
        "writes_for_dso": cells.is_own(DSO),
    }
    return render(request, "operations/station.html", context)
