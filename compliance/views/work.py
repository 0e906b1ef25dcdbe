from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.dates import today
from common.messages import say
from compliance import queries, services
from compliance.columns import CONTROLS, COSTS, SERIES_CHECKS, TECHNIQUES
from compliance.models import Control, Cost, SeriesCheck, Technique
from compliance.rules import Outcome
from parties.access import tso_writers_only, writers_only
from parties.queries import dso_choices
from parties.scope import current_viewer
from parties.writing import committed
from stations.models import Meter, Station
from stations.views.shared import confirm_deletion, saving, station_or_404, station_url
from ui.cells import url
from ui.forms import FormPage, Section, Values


@writers_only
def technique_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    technique = None if pk is None else get_object_or_404(Technique, pk=pk)
    theirs = "dso_recognised_on" if current_viewer().is_tso else "tso_recognised_on"
    return FormPage(
        say("In-service technique"),
        [Section(TECHNIQUES.columns)],
        saving(committed(services.save_technique), technique, url("techniques")),
        url("techniques"),
        initial=queries.TECHNIQUE_ROWS.rows(pk=pk)[0] if technique else {},
        editing=bool(technique),
        intro=say("A check counts once both parties have recognised its technique. Each does so for itself."),
        choices={"dso": dso_choices()},
        fixed=(theirs, "technique", "dso") if technique else (theirs,),
    ).respond(request)


@writers_only
def control_form(request: HttpRequest, meter_pk: int | None = None, pk: int | None = None) -> HttpResponse:
    control = None if pk is None else get_object_or_404(Control, pk=pk)
    meter = control.meter if control else get_object_or_404(Meter, pk=meter_pk)
    techniques = {*Technique.objects.values_list("name", flat=True), control.technique if control else ""} - {""}
    back = url("meter", meter.pk)
    return FormPage(
        say("A control of meter {serial}", serial=meter.serial),
        [
            Section(
                [column.but(required=True) if column.name == "outcome" else column for column in CONTROLS.columns[1:]]
            )
        ],
        saving(committed(services.save_control), control, back, serial=meter.serial),
        back,
        initial=queries.CONTROL_ROWS.rows(pk=pk)[0] if control else {"outcome": Outcome.PASS.value},
        editing=bool(control),
        intro=say(
            "The latest passed control decides the due date, even if that brings the date forward. To keep a "
            "measurement on record without that effect, choose the outcome “For information”."
        ),
        choices={"technique": {name: name for name in sorted(techniques)}},
        links=[(say("Delete"), url("control-delete", pk))] if control else [],
    ).respond(request)


@tso_writers_only
def series_check_form(request: HttpRequest, code: str = "", pk: int | None = None) -> HttpResponse:
    check = None if pk is None else get_object_or_404(SeriesCheck, pk=pk)
    station = check.station if check else station_or_404(code)
    lines = {name: name for name in station.lines.order_by("name").values_list("name", flat=True)}

    def columns(*names: str) -> list:
        return [SERIES_CHECKS[name] for name in names]

    def save(values: Values) -> str:
        if values["volume_a"] is None and values["volume_b"] is None and values["verdict"]:
            values |= dict.fromkeys(("line_a", "line_b", "serial_a", "serial_b"), "")
        committed(services.save_series_check)(check, values | {"station": station.code})
        return station_url(station)

    initial: Values = dict(zip(("line_a", "line_b"), lines, strict=False))
    if check:
        initial = queries.SERIES_CHECK_ROWS.rows(pk=pk)[0]
        initial["verdict"] = "" if check.volume_a else check.verdict
    return FormPage(
        say("A series check at station {station}", station=str(station)),
        [
            Section(columns("date", "reference", "verdict", *(["declared"] if check and check.declared else []))),
            Section(columns("line_a", "volume_a", "serial_a"), say("First meter")),
            Section(columns("line_b", "volume_b", "serial_b"), say("Second meter")),
        ],
        save,
        station_url(station),
        initial=initial,
        editing=bool(check),
        choices={"line_a": lines, "line_b": lines, "verdict": {Outcome.PASS.value: say("Passed, without readings")}},
        links=[(say("Delete"), url("series-check-delete", pk))] if check else [],
    ).respond(request)


@writers_only
def cost_form(request: HttpRequest, code: str = "", pk: int | None = None) -> HttpResponse:
    cost = None if pk is None else _cost_or_404(pk)
    station = cost.station if cost else station_or_404(code)
    return FormPage(
        say("A cost at station {station}", station=str(station)),
        [Section(COSTS.columns[1:])],
        saving(committed(services.save_cost), cost, station_url(station), station=station.code),
        station_url(station),
        initial=queries.COST_ROWS.rows(pk=pk)[0] if cost else {"date": today()},
        editing=bool(cost),
        links=[(say("Delete"), url("cost-delete", pk))] if cost else [],
    ).respond(request)


def _cost_or_404(pk: int) -> Cost:
    """A DSO still reads its costs at a station that has moved on, but no longer writes there."""
    return get_object_or_404(Cost, pk=pk, station__in=Station.objects.all())


@writers_only
def delete_control(request: HttpRequest, pk: int) -> HttpResponse:
    control = get_object_or_404(Control, pk=pk)
    what = say("The control of meter {serial} on {date}.", serial=control.meter.serial, date=control.date)
    return confirm_deletion(request, what, services.delete_control, control, url("meter", control.meter_id))


@tso_writers_only
def delete_series_check(request: HttpRequest, pk: int) -> HttpResponse:
    check = get_object_or_404(SeriesCheck, pk=pk)
    what = say("The series check at station {station} on {date}.", station=str(check.station), date=check.date)
    return confirm_deletion(request, what, services.delete_series_check, check, station_url(check.station))


@writers_only
def delete_cost(request: HttpRequest, pk: int) -> HttpResponse:
    cost = _cost_or_404(pk)
    what = say("The cost of {amount} euro on {date}.", amount=cost.amount, date=cost.date)
    return confirm_deletion(request, what, services.delete_cost, cost, station_url(cost.station))
