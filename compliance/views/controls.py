"""The form of a control."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.messages import say
from common.types import Values
from compliance import curves, queries, services
from compliance.assessments import effects
from compliance.certificates.views import filled_in
from compliance.columns import CONTROLS, REQUIRED_KIND
from compliance.models import Control, Technique
from compliance.records.control_report import error_curve
from compliance.register.facts import control_from
from compliance.rules import Outcome
from compliance.stock.queries import bench_names
from compliance.views.effects import effect_table
from compliance.views.records import as_correction
from core.decorators import writers_only
from core.exchange.attachments import EVIDENCE
from core.scope import current_viewer
from core.ui.blocks import as_html
from core.ui.cells import url
from core.ui.forms import FormPage, Preview, Section
from core.ui.i18n import get_translator
from core.writing import commit
from stations.models import Meter
from stations.queries import METER_ROWS

STANDARD = "NBN EN 12261"


def _control_preview(meter: Meter, control: Control | None, values: Values) -> Preview:
    about = METER_ROWS.rows(pk=meter.pk)[0]
    facts = about | values | curves.limits_for(about, queries.METER_TYPE_ROWS.rows())
    curve = as_html(error_curve(facts, get_translator()))
    if not (values["date"] and values["kind"] and values["outcome"]):
        return Preview(curve)
    given = control_from(facts, curves.ends_outside_limits(facts))
    rows, why_not = effects.of_control(meter, given, control.pk if control else None)
    warnings = [say("Does not count: {why}.", why=why_not)] if why_not else []
    forward = any(row["before"] and row["after"] and row["after"] < row["before"] for row in rows)
    if forward and not why_not:
        warnings.append(
            say(
                "This brings a due date forward, because the latest control decides. To keep the measurement on "
                "record without that effect, choose the outcome “For information”."
            )
        )
    if (error := curves.found_outside_limits(facts)) is not None and meter.placements.exists():
        warnings.append(say("As found, the meter was {error}% off. That opens a case.", error=error))
    contradicts = given.outside_limits and given.outcome == Outcome.PASS
    otherwise = say("Nothing is due for this meter now: it is in stock, or its station is not in scope.")
    return Preview(effect_table(rows, warnings, otherwise) + curve, must_be_seen=forward or contradicts)


@writers_only
def control_form(request: HttpRequest, meter_pk: int | None = None, pk: int | None = None) -> HttpResponse:
    control = None if pk is None else get_object_or_404(Control, pk=pk)
    meter = control.meter if control else get_object_or_404(Meter, pk=meter_pk)
    if not current_viewer().acts_for(meter.keeper_id):  # the preview would tell of where it stands now
        raise PermissionDenied
    techniques = {*Technique.objects.values_list("name", flat=True), control.technique if control else ""} - {""}
    placement = None if control else meter.placements.filter(removed_on=None).first()

    def columns(*names: str) -> list:
        return [CONTROLS[name] for name in names]

    def save(values: Values) -> str:
        return url("control", commit(services.record_control, control, values | {"serial": meter.serial}).row.pk)

    page = FormPage(
        say("A control of meter {serial}", serial=meter.serial),
        [
            Section(
                [
                    CONTROLS["date"],
                    REQUIRED_KIND,
                    CONTROLS["outcome"].but(required=True),
                    *columns("technique", "remark"),
                ]
            ),
            Section(columns("bench", "accredited", "accreditation", "standard", "parts_replaced"), say("At the bench")),
            Section([CONTROLS["certificate"], EVIDENCE], say("Certificate")),
            Section(columns("as_found", "as_left", "qmax", "test_pressure"), say("Test points"), folded=True),
        ],
        save,
        url("control", pk) if control else url("meter", meter.pk),
        initial=queries.CONTROL_DETAIL_ROWS.rows(pk=pk)[0] if control else {},
        editing=bool(control),
        choices={"technique": {name: name for name in sorted(techniques)}},
        suggestions={"standard": [STANDARD], "bench": bench_names()},
        links=[(say("Replace the meter instead"), url("placement-swap", placement.pk))] if placement else [],
        preview=lambda values: _control_preview(meter, control, values),
    )
    page = as_correction(page, control) if control else filled_in(page, request, meter, "meter-certificate")
    return page.respond(request)
