"""The forms for lines, meters and placements."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.messages import Message, say
from core.decorators import writers_only
from core.parties.queries import dso_choices
from core.removal.page import REMOVE
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.forms import FormPage, Section
from core.ui.service_forms import confirm_deletion, saving
from core.writing import commit
from stations import queries, services
from stations.columns import (
    LINES,
    SPARES,
)
from stations.custom_fields.forms import with_custom_fields
from stations.models import Line, Meter, Placement
from stations.views.shortcuts import station_or_404, station_url


@writers_only
def line_form(request: HttpRequest, code: str = "", pk: int | None = None) -> HttpResponse:
    line = None if pk is None else get_object_or_404(Line, pk=pk)
    station = line.station if line else station_or_404(code)
    return FormPage(
        say("A line of station {station}", station=str(station)),
        [Section(LINES.columns[1:])],
        saving(services.save_line, line, station_url(station), station=station.code),
        station_url(station),
        initial=queries.LINE_ROWS.rows(pk=pk)[0] if line else {},
        editing=bool(line),
        links=[(REMOVE, url("line-remove", pk))] if line else [],
    ).respond(request)


@writers_only
def add_meter(request: HttpRequest) -> HttpResponse:
    return meter_form(None).respond(request)


def meter_form(meter: Meter | None) -> FormPage:
    in_whose_stock = current_viewer().is_tso and not (meter and meter.placements.exists())
    form = FormPage(
        say("Edit meter {serial}", serial=meter.serial) if meter else say("Add a meter to the stock"),
        [Section([column for column in SPARES.columns if column.name != "dso" or in_whose_stock])],
        lambda values: url("meter", commit(services.save_meter, meter, values).row.pk),
        url("meter", meter.pk) if meter else url("spares"),
        initial=queries.METER_ROWS.rows(pk=meter.pk)[0] if meter else {},
        editing=bool(meter),
        choices={"dso": dso_choices()},
    )
    return with_custom_fields(form, "meter", meter.pk if meter else None)


@writers_only
def delete_placement(request: HttpRequest, pk: int) -> HttpResponse:
    placement = get_object_or_404(Placement, pk=pk)
    what = say(
        "The placement of meter {serial} on line {line}. Delete it only if it was entered by mistake: a meter that was "
        "taken out gets a removal date instead.",
        serial=placement.meter.serial,
        line=placement.line.name,
    )
    return confirm_deletion(request, what, services.delete_placement, placement, station_url(placement.station))


def where_it_stands(placement: Placement) -> Message:
    return say("On line {line} of station {station}.", line=placement.line.name, station=str(placement.station))
