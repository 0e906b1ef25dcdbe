"""The forms of in-service techniques and of meter types, by which controls are judged."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.messages import say
from compliance import queries, services
from compliance.columns import METER_TYPES, TECHNIQUES
from compliance.curves import DEFAULT_LIMITS
from compliance.models import MeterType, Technique
from core.decorators import tso_writers_only, writers_only
from core.parties.queries import dso_choices
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.forms import FormPage, Section
from core.ui.service_forms import confirm_deletion, saving


@writers_only
def technique_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    technique = None if pk is None else get_object_or_404(Technique, pk=pk)
    theirs = "dso_recognised_on" if current_viewer().is_tso else "tso_recognised_on"
    return FormPage(
        say("In-service technique"),
        [Section(TECHNIQUES.columns)],
        saving(services.save_technique, technique, url("techniques")),
        url("techniques"),
        initial=queries.TECHNIQUE_ROWS.rows(pk=pk)[0] if technique else {},
        editing=bool(technique),
        intro=say("A check counts once both parties have recognised its technique. Each does so for itself."),
        choices={"dso": dso_choices()},
        fixed=(theirs, "technique", "dso") if technique else (theirs,),
    ).respond(request)


@tso_writers_only
def meter_type_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    meter_type = None if pk is None else get_object_or_404(MeterType, pk=pk)
    return FormPage(
        say("Meter type"),
        [Section(METER_TYPES.columns)],
        saving(services.save_meter_type, meter_type, url("meter-types")),
        url("meter-types"),
        initial=queries.METER_TYPE_ROWS.rows(pk=pk)[0] if meter_type else DEFAULT_LIMITS,
        editing=bool(meter_type),
        intro=say("The limits hold for every meter that has the technology, make and model that you fill in."),
        links=[(say("Delete"), url("meter-type-delete", pk))] if meter_type else [],
    ).respond(request)


@tso_writers_only
def delete_meter_type(request: HttpRequest, pk: int) -> HttpResponse:
    meter_type = get_object_or_404(MeterType, pk=pk)
    what = say("The limits of {name}. Signed reports keep the limits that they were signed with.", name=str(meter_type))
    return confirm_deletion(request, what, services.delete_meter_type, meter_type, url("meter-types"))
