"""The form of a swap."""

from dataclasses import replace

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.dates import today
from common.messages import say
from common.types import Values
from compliance import rules, services
from compliance.assessments import effects
from compliance.rules import ObligationKind
from compliance.services import swaps
from compliance.views.effects import effect_table
from core.decorators import writers_only
from core.exchange.attachments import ATTACHMENT
from core.scope import current_viewer
from core.ui.forms import FormPage, Preview, Section
from stations.columns import NEW_OR_SPARE
from stations.models import Meter, Placement
from stations.views.meters import IF_NEW, spare_serials, where_it_stands
from stations.views.shortcuts import station_url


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
            Section([swaps.DAY, NEW_OR_SPARE.but(label=say("Serial number of the meter that comes in"))]),
            replace(IF_NEW, folded=True),
            Section([swaps.CERTIFICATE, ATTACHMENT], say("Factory certificate of a new meter"), folded=True),
            Section(swaps.COST, say("Cost of the replacement"), folded=True),
        ],
        save,
        back,
        initial={"installed_on": today()},
        intro=say(
            "{where} The meter that is taken out goes into stock, with its history.", where=where_it_stands(placement)
        ),
        suggestions=spare_serials(),
        submit=say("Swap the meter"),
        preview=lambda values: _swap_preview(placement, values),
    ).respond(request)
