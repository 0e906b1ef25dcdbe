"""The list and the form of the assessments of new installations."""

from html import escape

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.dates import today
from common.messages import Translator, say
from compliance.cells import AUTHOR, EDIT
from compliance.columns.conformity import CONFORMITY, CONFORMS, RESULT
from compliance.models import Conformity
from compliance.queries.conformity import CONFORMITY_ROWS
from compliance.services.conformity import delete_conformity, save_conformity
from core.decorators import writers_only
from core.exchange.attachments import ATTACHMENT
from core.parties.cells import for_viewer
from core.parties.queries import BY_DSO
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, badge, url
from core.ui.forms import FormPage, Section
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.selection import Filter
from core.ui.service_forms import confirm_deletion, saving
from stations.cells import NAME, STATION
from stations.views.shortcuts import station_or_404

_INSTALLATION, _DATE, _RESULT, _RULES, _ASSESSED_BY, _REFERENCE, _SHORTCOMINGS = CONFORMITY


def _result(row: Row, words: Translator) -> str:
    label = words(RESULT.labels[row["result"]])
    if row["superseded"]:
        return f"{escape(label)} {badge('superseded', words(say('Superseded')))}"
    return badge("pass" if row["result"] == CONFORMS else "fail", label)


CONFORMITY_COLUMNS = (
    ListColumn.of(_DATE),
    ListColumn.of(_INSTALLATION),
    ListColumn.of(_RESULT, html=_result),
    ListColumn.of(_ASSESSED_BY),
    AUTHOR,
    ListColumn.of(_SHORTCOMINGS, style="prose lines", sort=""),
    ListColumn("evidence_name", say("File"), link=lambda row: url("station-file", row["evidence"])),
    *(ListColumn.of(column, on_page=False) for column in (_RULES, _REFERENCE)),
    action(EDIT, lambda row: url("conformity-edit", row["id"]) if row["author"] == side_of(current_viewer()) else None),
)


def conformity_list(request: HttpRequest) -> HttpResponse:
    return Listing(
        "conformities",
        say("Conformity of installations"),
        CONFORMITY_ROWS,
        for_viewer(STATION, NAME, *CONFORMITY_COLUMNS),
        empty=say("None is on record. Record one under Plans and photos, from the page of its station."),
        filters=(Filter.on(_RESULT), BY_DSO),
        search=("station__search_text", "installation", "reference"),
    ).respond(request)


@writers_only
def conformity_form(request: HttpRequest, code: str = "", pk: int | None = None) -> HttpResponse:
    conformity = None if pk is None else get_object_or_404(Conformity, pk=pk)
    station = conformity.station if conformity else station_or_404(code)
    back = f"{url('station-documents', station.code)}#conformity"
    return FormPage(
        say("Conformity at station {station}", station=str(station)),
        [Section([*CONFORMITY, ATTACHMENT.but(label=say("Report"))])],
        saving(save_conformity, conformity, back, station=station.code),
        back,
        CONFORMITY_ROWS.rows(pk=pk)[0] if conformity else {"date": today()},
        editing=bool(conformity),
        intro=say("A new installation must meet Synergrid’s general rules (annex 2, §3). The other party is told."),
        suggestions={
            "installation": sorted(
                set(Conformity.objects.filter(station=station).values_list("installation", flat=True))
            )
        },
        links=[(say("Delete"), url("conformity-delete", pk))] if conformity else [],
    ).respond(request)


@writers_only
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    conformity = get_object_or_404(Conformity, pk=pk)
    what = say("The assessment of {date}. Its report stays among the station’s files.", date=conformity.date)
    return confirm_deletion(
        request, what, delete_conformity, conformity, url("station-documents", conformity.station.code)
    )
