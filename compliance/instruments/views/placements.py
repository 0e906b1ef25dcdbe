"""The forms that place, swap and take out an instrument."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.dates import today
from common.messages import Message, say
from compliance.columns.instruments import (
    CHROMATOGRAPH,
    INSTRUMENT,
    INSTRUMENT_KIND,
    INSTRUMENT_PLACEMENTS,
    KIND,
    SEAL,
    SERVES_GOS,
    STANDARD,
    TESTED_KIND,
)
from compliance.instruments import queries
from compliance.instruments.services import placements as services
from compliance.models import Instrument, InstrumentPlacement
from core.decorators import writers_only
from core.ui.cells import url
from core.ui.forms import FormPage, Section
from core.ui.service_forms import confirm_deletion, saving
from stations.models import Station
from stations.views.shortcuts import station_or_404, station_url

_SUGGESTED = 500
_NEW_OR_IN_STOCK = INSTRUMENT.but(help=say("A new serial number, or that of an instrument in stock."))
_IF_NEW = Section(services.IF_NEW, say("If the instrument is new to the register"), folded=True)
_LINE, _INSTALLED_ON, _REMOVED_ON, _REMARK = (
    INSTRUMENT_PLACEMENTS[name] for name in ("line", "installed_on", "removed_on", "remark")
)


def _in_stock(kind: str = "") -> dict[str, list[str]]:
    idle = Instrument.objects.filter(state__placement=None).exclude(kind=STANDARD).order_by("-pk")
    return {
        "instrument": sorted((idle.filter(kind=kind) if kind else idle).values_list("serial", flat=True)[:_SUGGESTED])
    }


def _lines(station: Station) -> dict[str, dict[str, str]]:
    return {"line": {name: name for name in station.lines.order_by("name").values_list("name", flat=True)}}


def _chain(station: Station) -> str:
    return f"{station_url(station)}#lines"


def _where(placement: InstrumentPlacement) -> Message:
    place = str(placement.line or placement.station)
    return say("{kind} at {place}.", kind=INSTRUMENT_KIND.labels[placement.instrument.kind], place=place)


@writers_only
def place(request: HttpRequest, code: str) -> HttpResponse:
    station = station_or_404(code)
    where = (KIND.but(kind=TESTED_KIND), _LINE, _NEW_OR_IN_STOCK, _INSTALLED_ON, SEAL, SERVES_GOS)
    return FormPage(
        say("Place an instrument at station {station}", station=str(station)),
        [Section(where), _IF_NEW],
        saving(services.place_instrument, None, _chain(station), station=station.code),
        _chain(station),
        {name: request.GET.get(name, "") for name in ("kind", "line")},
        choices=_lines(station),
        suggestions=_in_stock(),
        submit=say("Place the instrument"),
    ).respond(request)


@writers_only
def swap(request: HttpRequest, pk: int) -> HttpResponse:
    placement = get_object_or_404(InstrumentPlacement, pk=pk)
    return FormPage(
        say("Swap instrument {serial}", serial=placement.instrument.serial),
        [Section([services.SWAP_DAY, _NEW_OR_IN_STOCK, SEAL, _REMARK]), _IF_NEW],
        saving(services.swap, placement, _chain(placement.station)),
        url("instrument", placement.instrument_id),
        {"installed_on": today()},
        intro=_where(placement),
        suggestions=_in_stock(placement.instrument.kind),
        submit=say("Swap the instrument"),
    ).respond(request)


@writers_only
def take_out(request: HttpRequest, pk: int) -> HttpResponse:
    placement = get_object_or_404(InstrumentPlacement, pk=pk)
    back = url("instrument", placement.instrument_id)
    return FormPage(
        say("Take out instrument {serial}", serial=placement.instrument.serial),
        [Section([_REMOVED_ON.but(required=True, help=say("The first day on which it no longer stands there."))])],
        saving(services.take_out, placement, back),
        back,
        {"removed_on": today()},
        intro=_where(placement),
    ).respond(request)


@writers_only
def correct(request: HttpRequest, pk: int) -> HttpResponse:
    placement = get_object_or_404(InstrumentPlacement, pk=pk)
    place = SERVES_GOS if placement.instrument.kind == CHROMATOGRAPH else _LINE.but(required=True, help=None)
    undo = say("Undo the swap") if services.swapped_out(placement) else say("Delete")
    return FormPage(
        say("Correct the placement of instrument {serial}", serial=placement.instrument.serial),
        [Section([place, _INSTALLED_ON, _REMOVED_ON, _REMARK])],
        saving(services.save_placement, placement, _chain(placement.station)),
        _chain(placement.station),
        queries.PLACEMENT_ROWS.rows(pk=pk)[0],
        editing=True,
        intro=_where(placement),
        choices=_lines(placement.station),
        links=[(undo, url("instrument-placement-delete", pk))],
    ).respond(request)


@writers_only
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    placement = get_object_or_404(InstrumentPlacement, pk=pk)
    what = say("The placement of {serial}, if it was entered by mistake.", serial=placement.instrument.serial)
    if earlier := services.swapped_out(placement):
        what = say("{what} {serial} then stands there again.", what=what, serial=earlier.instrument.serial)
    return confirm_deletion(request, what, services.delete_placement, placement, _chain(placement.station))
