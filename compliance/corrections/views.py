from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace
from typing import Any

from django.db.models import F, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from common.dates import today
from common.messages import Message, say
from common.rough_dates import RoughDate
from common.types import Values
from compliance.assessments.dry_run import preview_changes
from compliance.corrections.services.removing import Subject, removal_of, remove
from compliance.corrections.services.serials import MeterEdit, Option
from compliance.corrections.services.undoing import undo_swap, undoing_of
from compliance.models import Instrument
from compliance.stock.queries import spare_serials
from compliance.views.effects import dry_run_tables
from core.decorators import tso_writers_only, writers_only
from core.parties.sides import side_of
from core.removal import Removal
from core.removal.page import REASON, REMOVE, removal_page
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.forms import FormPage, Section, next_page
from core.writing import Batch, commit
from stations import queries
from stations.columns import HANDOVER, INSTALLED_ON, PLACEMENT_REMARK, REMOVED_ON, SERIAL, YEAR_BUILT, is_stand_in
from stations.corrections import CORRECTION, Correction
from stations.models import Line, Meter, Placement
from stations.views.meters import meter_form, where_it_stands
from stations.views.shortcuts import station_or_404, station_url

UNDO = say("Undo the swap")


class _MustChoose(Exception):
    """Raised by a form's `save` when the user must first say what the new serial number means."""

    def __init__(self, edit: MeterEdit, options: list[Option]) -> None:
        self.edit, self.options = edit, options


@writers_only
def edit_placement(request: HttpRequest, pk: int) -> HttpResponse:
    placement, side = get_object_or_404(Placement, pk=pk), side_of(current_viewer())
    back = station_url(placement.station)
    recorded_by = {"installed_on": placement.author, "removed_on": placement.removal_author}
    recorded_by[PLACEMENT_REMARK.name] = placement.author
    known = {name for name in recorded_by if (value := getattr(placement, name)) and not isinstance(value, RoughDate)}
    links = [(say("Delete"), url("placement-delete", pk))]
    if (earlier := placement.swapped_out()) and earlier.removal_author == side and not placement.removed_on:
        links.insert(0, (UNDO, url("placement-undo", pk)))
    page = FormPage(
        say("Correct the placement of meter {serial}", serial=placement.meter.serial),
        [
            Section([SERIAL, INSTALLED_ON, REMOVED_ON, YEAR_BUILT, PLACEMENT_REMARK]),
            Section(HANDOVER, say("Index and seals"), folded=True),
        ],
        _correcting(request, placement.meter, placement, lambda _meter: back),
        back,
        initial=queries.METER_TABLE_ROWS.rows(pk=pk)[0],
        editing=True,
        intro=where_it_stands(placement),
        suggestions=spare_serials(),
        fixed=[name for name in known if recorded_by[name] != side],
        links=links if placement.author == side else [],
    )
    return _respond(request, page, placement.meter)


@writers_only
def edit_meter(request: HttpRequest, pk: int) -> HttpResponse:
    meter = get_object_or_404(Meter, pk=pk)
    placements = meter.placements.filter(Q(removed_on=None) | Q(removed_on__gt=today()))
    placement = placements.order_by(F("installed_on").asc(nulls_first=True)).first()
    save = _correcting(request, meter, placement, lambda saved: url("meter", saved.pk))
    return _respond(request, replace(meter_form(meter), save=save, links=[(REMOVE, url("meter-remove", pk))]), meter)


def _correcting(
    request: HttpRequest, meter: Meter, placement: Placement | None, target: Callable[[Meter], str]
) -> Callable[[Values], str]:
    def save(values: Values) -> str:
        values = {**values, "serial": values.get("serial") or meter.serial}
        edit, kind = MeterEdit(meter, placement, values), request.POST.get(CORRECTION.name)
        if edit.kinds not in ([], [Correction.RENAME]) and kind not in edit.kinds:
            options = edit.options()
            # A fault that no choice avoids, such as a wrong date, belongs at its field.
            if (refusal := options[0].refusal) and all(each.obstacles == options[0].obstacles for each in options):
                raise refusal
            raise _MustChoose(edit, options)
        return target(commit(edit.stage, kind).row)

    return save


def _with_an_empty_serial(page: FormPage) -> FormPage:
    """Leave out a stand-in serial number. The meter keeps it if the field stays empty."""
    optional = SERIAL.but(required=False, help=say("Leave it empty while it is not known."))
    sections = [
        replace(section, columns=[optional if each.name == SERIAL.name else each for each in section.columns])
        for section in page.sections
    ]
    return replace(page, sections=sections, initial={**page.initial, SERIAL.name: ""})


def _respond(request: HttpRequest, page: FormPage, meter: Meter) -> HttpResponse:
    page = _with_an_empty_serial(page) if is_stand_in(meter.serial) else page
    try:
        return page.respond(request)
    except _MustChoose as choice:
        edit, options = choice.edit, choice.options
    context = {
        "title": say("From {old} to {new}: what is meant?", old=edit.meter.serial, new=edit.serial),
        "typed": [each for each in request.POST.items() if each[0] not in ("csrfmiddlewaretoken", CORRECTION.name)],
        "offered": [vars(each) | {"effect": dry_run_tables(each.stations)} for each in options if not each.refusal],
        "refused": [each for each in options if each.refusal],
        "is_the_only": len(options) == 1,
        "back": next_page(request) or page.back,
    }
    return render(request, "compliance/corrections/choice.html", context)


@writers_only
def undo(request: HttpRequest, pk: int) -> HttpResponse:
    placement = get_object_or_404(Placement, pk=pk)
    back = station_url(placement.station)
    page = {"intro": where_it_stands(placement), "submit": UNDO, "done": say("The swap is undone.")}
    page |= {"title": say("Undo the swap to meter {serial}", serial=placement.meter.serial)}
    optional = REASON.but(required=False)
    return _removing(request, undoing_of(placement), undo_swap, placement, back, back=back, reason=optional, **page)


@tso_writers_only
def remove_station(request: HttpRequest, code: str) -> HttpResponse:
    station = station_or_404(code)
    title = say("Remove station {station} from the register", station=str(station))
    return _remove(request, station, title, station_url(station), url("stations"))


@writers_only
def remove_line(request: HttpRequest, pk: int) -> HttpResponse:
    line = get_object_or_404(Line, pk=pk)
    title = say("Remove line {line} from the register", line=str(line))
    return _remove(request, line, title, station_url(line.station), station_url(line.station))


@writers_only
def remove_meter(request: HttpRequest, pk: int) -> HttpResponse:
    meter = get_object_or_404(Meter, pk=pk)
    title = say("Remove meter {serial} from the register", serial=meter.serial)
    return _remove(request, meter, title, url("meter", pk), url("meters" if meter.placements.exists() else "spares"))


@writers_only
def remove_instrument(request: HttpRequest, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    title = say("Remove instrument {serial} from the register", serial=instrument.serial)
    return _remove(request, instrument, title, url("instrument", pk), url("instruments"))


def _remove(request: HttpRequest, subject: Subject, title: Message, back: str, target: str) -> HttpResponse:
    return _removing(request, removal_of(subject), remove, subject, target, title=title, back=back)


def _removing(
    request: HttpRequest, removal: Removal, service: Callable[..., Removal], row: Any, target: str, **page: Any
) -> HttpResponse:
    pristine = deepcopy(row)

    def save(values: Values) -> str:
        commit(service, row, values["reason"])
        return target

    def effect() -> str:
        service(batch := Batch(current_viewer()), pristine, "trial")
        return dry_run_tables(preview_changes(batch))

    return removal_page(request, removal, save, effect, **page)
