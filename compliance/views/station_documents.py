"""The page with a station's plans, drawings and photos, and the conformity of what was installed there."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from common.messages import say
from compliance.cells import AUTHOR, EDIT
from compliance.queries.conformity import CONFORMITY_ROWS
from compliance.views.conformity import CONFORMITY_COLUMNS
from core.parties.cells import for_viewer
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, table, url
from core.ui.i18n import get_translator
from stations.columns.files import ABOUT_A_FILE, PHOTO
from stations.files.queries import FILE_ROWS
from stations.views.shortcuts import station_or_404

_KIND, _TITLE, _REVISION = ABOUT_A_FILE
_COLUMNS = (
    ListColumn.of(_TITLE, link=lambda row: url("station-file", row["id"])),
    *map(ListColumn.of, (_KIND, _REVISION)),
    ListColumn("added_at", say("Added on"), style="date"),
    AUTHOR,
    action(
        EDIT, lambda row: url("station-file-edit", row["id"]) if row["author"] == side_of(current_viewer()) else None
    ),
)


@require_safe
def documents_page(request: HttpRequest, code: str) -> HttpResponse:
    station, words = station_or_404(code), get_translator()
    files = FILE_ROWS.rows(station=station.pk)
    context = {
        "station": station,
        "files": table(for_viewer(*_COLUMNS), files, words),
        "photos": [row for row in files if row["kind"] == PHOTO and row["content_type"].startswith("image/")],
        "conformities": table(for_viewer(*CONFORMITY_COLUMNS), CONFORMITY_ROWS.rows(station=station.pk), words),
    }
    return render(request, "compliance/station_documents.html", context)
