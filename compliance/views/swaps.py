"""The forms that place a meter, take it out, or swap it for another."""

from dataclasses import replace

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.dates import today
from common.messages import listed, say
from common.types import Values
from compliance import rules, services
from compliance.assessments import effects
from compliance.columns.stock import AT_BENCH, AWAITING_SHIPMENT, SCRAPPED, STOCK_STATE
from compliance.models import Spare
from compliance.rules import ObligationKind
from compliance.services import swaps
from compliance.stock.fit import differences
from compliance.stock.queries import bench_names, spare_serials
from compliance.views.effects import effect_table
from core.decorators import writers_only
from core.exchange.attachments import EVIDENCE
from core.scope import current_viewer
from core.ui.forms import FormPage, Preview, Section
from core.ui.service_forms import saving
from stations.columns import (
    AT_PLACING,
    AT_REMOVAL,
    INSTALLED_ON,
    METER_DETAILS,
    NEW_OR_SPARE,
    PLACEMENT_REMARK,
    REMOVED_ON,
)
from stations.models import Line, Meter, Placement
from stations.services import save_meter_row
from stations.views.meters import where_it_stands
from stations.views.shortcuts import station_url

_IF_NEW = Section(METER_DETAILS, say("If the meter is new to the register"))
_GOES_OUT = Section([*AT_REMOVAL, *swaps.AFTERWARDS], say("The meter that is taken out"))


def _swap_preview(placement: Placement, values: Values) -> Preview | None:
    serial, day = values["serial"], values["installed_on"]
    if not (serial and day) or serial.casefold() == placement.meter.key or placement.removed_on:
        return None
    known = Meter.objects.filter(serial__iexact=serial).first()
    if known and not current_viewer().acts_for(known.keeper_id):
        return None
    rows = effects.of_swap(placement, known or rules.Meter(serial, values["year_built"]), day)
    warnings = []
    if known:
        own = [row for row in rows if row["serial"] == known.serial]
        if any(row["kind"] == ObligationKind.CORRECTIVE for row in own):
            warnings.append(say("Meter {serial} is in doubt, and brings that with it.", serial=known.serial))
        elif any(row["status"] == rules.Status.OVERDUE for row in own):
            warnings.append(say("Meter {serial} would be overdue from its first day.", serial=known.serial))
        if (spare := Spare.objects.filter(meter=known).first()) and spare.state in (AT_BENCH, SCRAPPED):
            warnings.append(
                say(
                    "By the register, meter {serial} is not at hand: {state}.",
                    serial=known.serial,
                    state=STOCK_STATE.labels[spare.state],
                )
            )
    details = {each.name: values[each.name] or getattr(known, each.name, each.kind.empty) for each in METER_DETAILS}
    if differing := differences(vars(placement.meter), details):
        warnings.append(say("It differs from the meter that is taken out: {names}.", names=listed(differing)))
    return Preview(effect_table(rows, warnings, say("The station is not in scope, so nothing is due.")), bool(warnings))


@writers_only
def swap_form(request: HttpRequest, pk: int) -> HttpResponse:
    placement = get_object_or_404(Placement, pk=pk)
    back = station_url(placement.station)

    def save(values: Values) -> str:
        services.replace_meter(placement, values)
        return back

    return FormPage(
        say("Swap meter {serial}", serial=placement.meter.serial),
        [
            Section([swaps.DAY, NEW_OR_SPARE.but(label=say("Serial number of the meter that comes in")), *AT_PLACING]),
            replace(_IF_NEW, folded=True),
            _GOES_OUT,
            Section([swaps.CERTIFICATE, EVIDENCE], say("Factory certificate of a new meter"), folded=True),
            Section(swaps.COST, say("Cost of the replacement"), folded=True),
        ],
        save,
        back,
        initial={"installed_on": today(), "serial": request.GET.get("serial", ""), "state": AWAITING_SHIPMENT},
        intro=where_it_stands(placement),
        suggestions=spare_serials() | {"bench": bench_names()},
        submit=say("Swap the meter"),
        preview=lambda values: _swap_preview(placement, values),
    ).respond(request)


@writers_only
def place_meter(request: HttpRequest, pk: int) -> HttpResponse:
    line = get_object_or_404(Line, pk=pk)
    station, removed_on = line.station, REMOVED_ON.but(help=say("Only for a placement in the past."))
    return FormPage(
        say("Place a meter on line {line} of station {station}", line=line.name, station=str(station)),
        [Section([NEW_OR_SPARE, INSTALLED_ON, removed_on, PLACEMENT_REMARK, *AT_PLACING]), _IF_NEW],
        saving(save_meter_row, None, station_url(station), station=station.code, line=line.name),
        station_url(station),
        suggestions=spare_serials(),
        submit=say("Place the meter"),
    ).respond(request)


@writers_only
def remove_meter(request: HttpRequest, pk: int) -> HttpResponse:
    placement = get_object_or_404(Placement, pk=pk)
    back = station_url(placement.station)
    return FormPage(
        say("Remove meter {serial}", serial=placement.meter.serial),
        [
            Section([REMOVED_ON.but(required=True, help=say("The first day on which it no longer stands there."))]),
            _GOES_OUT,
        ],
        saving(swaps.take_out, placement, back),
        back,
        initial={"removed_on": today(), "state": AWAITING_SHIPMENT},
        intro=where_it_stands(placement),
        suggestions={"bench": bench_names()},
        submit=say("Remove the meter"),
    ).respond(request)
