"""The forms of a control and of a swap. Both show the due dates before and after."""

from dataclasses import replace

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.safestring import SafeString

from common.dates import today
from common.messages import Message, say
from compliance import curves, queries, rules, services
from compliance.cells import WORK
from compliance.columns import CONTROLS
from compliance.labels import OBLIGATION_STATUSES
from compliance.models import Control, Technique
from compliance.records.control_report import error_curve
from compliance.rules import ObligationKind, Outcome
from compliance.services import swaps
from compliance.standing import effects
from compliance.views.records import as_correction
from exchange.attachments import ATTACHMENT
from formats.pdf import Block, Heading, Paragraph
from parties.access import writers_only
from parties.scope import current_viewer
from stations.columns import NEW_OR_SPARE
from stations.models import Meter, Placement
from stations.queries import METER_ROWS
from stations.views.meters import IF_NEW, spare_serials, where_it_stands
from stations.views.shared import station_url
from ui.blocks import as_html
from ui.cells import Shown, table, url
from ui.forms import FormPage, Preview, Section, Values
from ui.rows import Row
from ui.wording import wording

STANDARD = "NBN EN 12261"

_EFFECT = (
    WORK,
    Shown("serial", say("Meter"), style="code"),
    Shown("before", say("Present due date"), style="date"),
    Shown("after", say("New due date"), style="date"),
    Shown("status", say("Status"), OBLIGATION_STATUSES, style="status"),
)


def _effect(rows: list[Row], warnings: list[Message], otherwise: Message) -> SafeString:
    words = wording()
    shown = [row | {name: row[name] or "–" for name in ("before", "after")} for row in rows]
    blocks: list[Block] = [Heading(words(say("Effect on the due dates")))]
    blocks += (Paragraph(words(each), "warning") for each in warnings)
    return as_html(blocks) + (table(_EFFECT, shown, words) or as_html([Paragraph(words(otherwise))]))


def _control_preview(meter: Meter, control: Control | None, values: Values) -> Preview:
    about, outcome = METER_ROWS.rows(pk=meter.pk)[0], values["outcome"] or Outcome.PASS
    curve = as_html(error_curve(about | values | curves.limits_for(about, queries.METER_TYPE_ROWS.rows()), wording()))
    if not (values["date"] and values["kind"]):
        return Preview(curve)
    given = rules.Control(
        meter.serial, values["date"], values["kind"], outcome, values["accredited"], values["technique"]
    )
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
    otherwise = say("Nothing is due for this meter now: it is in stock, or its station is not in scope.")
    return Preview(_effect(rows, warnings, otherwise) + curve, must_be_seen=forward)


@writers_only
def control_form(request: HttpRequest, meter_pk: int | None = None, pk: int | None = None) -> HttpResponse:
    control = None if pk is None else get_object_or_404(Control, pk=pk)
    meter = control.meter if control else get_object_or_404(Meter, pk=meter_pk)
    if not current_viewer().acts_for(meter.keeper_id):  # the preview would tell of where it stands now
        raise PermissionDenied
    techniques = {*Technique.objects.values_list("name", flat=True), control.technique if control else ""} - {""}
    stay = None if control else meter.placements.filter(removed_on=None).first()

    def columns(*names: str) -> list:
        return [CONTROLS[name] for name in names]

    def save(values: Values) -> str:
        return url("control", services.recording(services.save_control)(control, values | {"serial": meter.serial}).pk)

    page = FormPage(
        say("A control of meter {serial}", serial=meter.serial),
        [
            Section([*columns("date", "kind"), CONTROLS["outcome"].but(required=True), CONTROLS["technique"]]),
            Section(columns("bench", "accredited", "accreditation", "standard", "parts_replaced"), say("At the bench")),
            Section([CONTROLS["certificate"], ATTACHMENT], say("Certificate")),
            Section(columns("as_found", "as_left", "qmax"), say("Test points"), folded=True),
        ],
        save,
        url("control", pk) if control else url("meter", meter.pk),
        initial=queries.CONTROL_DETAIL_ROWS.rows(pk=pk)[0] if control else {"outcome": Outcome.PASS.value},
        editing=bool(control),
        choices={"technique": {name: name for name in sorted(techniques)}},
        suggestions={"standard": [STANDARD]},
        links=[(say("Replace the meter instead"), url("placement-swap", stay.pk))] if stay else [],
        preview=lambda values: _control_preview(meter, control, values),
    )
    return as_correction(page, control).respond(request)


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
    return Preview(_effect(rows, warnings, say("The station is not in scope, so nothing is due.")), bool(warnings))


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
