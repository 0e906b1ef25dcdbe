"""Who is on site, signing in and out, and key arrangements."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.messages import say
from core.decorators import writers_only
from core.parties.cells import for_viewer
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.forms import Section
from core.ui.listing import Listing
from operations import cells, columns
from operations.models import Keys, Visit
from operations.queries.visits import VISIT_FILTERS, VISIT_ROWS, VISIT_SEARCH
from operations.services import visits as services
from operations.services.checks import station_and_dso
from operations.views.shortcuts import service_form, values_of, viewer_batch
from stations.views.shortcuts import station_or_404, station_url


def visit_list(request: HttpRequest) -> HttpResponse:
    return Listing(
        "visits",
        say("Visits"),
        VISIT_ROWS,
        for_viewer(*cells.VISIT_COLUMNS),
        empty=say("Nobody has signed in at a station yet."),
        filters=VISIT_FILTERS,
        search=VISIT_SEARCH,
    ).respond(request, intro=say("Those who are still signed in come first. Sign in from the station’s page."))


@writers_only
def sign_in(request: HttpRequest, code: str) -> HttpResponse:
    station = station_or_404(code)
    return service_form(
        request,
        say("Enter station {station}", station=str(station)),
        columns.VISIT,
        services.sign_in,
        None,
        station_url(station),
        given={"station": station.code, "competent": True},
        then=station_url(station),
        initial={"visitor": getattr(request.user, "name", ""), "mobile": getattr(request.user, "mobile", "")},
        intro=say("Your party vouches that the visitor is competent to enter and to do this work."),
        submit=say("Vouch and sign in"),
        done=say("The visitor is signed in."),
        links=[(say("Key arrangements"), f"{url('station-operations', station.code)}#keys")],
    )


def sign_out(request: HttpRequest, pk: int) -> HttpResponse:
    visit = get_object_or_404(Visit, pk=pk)
    services.require_sender(viewer_batch(), visit)
    back = station_url(visit.station) if current_viewer().acts_for(visit.station.current_dso_id) else url("visits")
    return service_form(
        request,
        say("{visitor} leaves station {station}", visitor=visit.visitor, station=visit.about),
        Section([columns.LEFT_AT], say("Left earlier"), folded=True),
        services.sign_out,
        visit,
        back,
        then=back,
        submit=say("Sign the visitor out"),
        done=say("The visitor is signed out."),
    )


@writers_only
def keys_form(request: HttpRequest, code: str) -> HttpResponse:
    station, fields = station_or_404(code), [columns.ARRANGEMENT]
    keys = Keys.objects.filter(**station_and_dso(station)).first()
    return service_form(
        request,
        say("Keys of station {station}", station=str(station)),
        fields,
        services.save_keys,
        keys,
        url("station-operations", station.code),
        given={"station": station.code},
        initial=values_of(keys, fields),
        editing=True,
    )
