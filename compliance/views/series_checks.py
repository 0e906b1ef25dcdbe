"""The forms of a series check and of a series configuration."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.html import format_html

from common.dates import today
from common.messages import say
from common.rough_dates import earliest
from common.types import Values
from compliance import diagnosis, gas, measuring, queries, services
from compliance.columns import CONDITIONS, COUNTERS, SERIES_CHECKS
from compliance.columns.measurement import GAS_USED, LINE_CONDITIONS
from compliance.columns.series_results import compared_in
from compliance.field import handover
from compliance.instruments.queries import conversion_tolerance
from compliance.models import Configuration, SeriesCheck
from compliance.records import series_report
from compliance.records.queries import CONFIGURATION_ROWS
from compliance.rules import Outcome
from compliance.services.configurations import STEPS, operates
from compliance.services.gas import gas_on
from compliance.views.records import as_correction
from core.decorators import tso_writers_only, writers_only
from core.scope import current_viewer
from core.ui.blocks import as_html
from core.ui.cells import url
from core.ui.forms import FormPage, Preview, Section
from core.ui.i18n import get_translator
from core.ui.service_forms import saving
from core.writing import commit
from stations.columns import is_stand_in
from stations.models import Station
from stations.views.shortcuts import station_or_404, station_url

_PAIR = ("line_a", "line_b", "serial_a", "serial_b")


def _columns(*names: str) -> list:
    return [SERIES_CHECKS[name] for name in names]


def _verdict(station: Station, values: Values) -> Preview | None:
    """Preview the verdict. A counter with only one reading is ignored, as the user may still be typing."""
    halves = [
        (f"{counter}_start_{side}", f"{counter}_end_{side}") for counter in measuring.COUNTER_NAMES for side in "ab"
    ]
    values = values | {name: None for pair in halves if None in (values[pair[0]], values[pair[1]]) for name in pair}
    values |= measuring.volumes(values)
    if compared_in(values) is None:
        return None
    if diagnosis.lacks_gas(values):
        values |= diagnosis.gas_columns(gas_on(station, earliest(values["date"] or today())))
    values |= diagnosis.meter_deviation(values) | conversion_tolerance()
    return Preview(
        format_html('<div class="verdict">{}</div>', as_html(series_report.verdict(values, get_translator())))
    )


def check_page(station: Station, save: Callable[[Values], str], back: str, initial: Values) -> FormPage:
    """Return a series check's form page. If `initial` names no lines, it starts with the station's first two."""
    lines = {name: name for name in station.lines.order_by("name").values_list("name", flat=True)}
    placed = list(station.placements.order_by("-id").values_list("meter__serial", "line"))
    # The line is enough to name its only meter, so nobody needs to see that one's stand-in serial number.
    per_line = Counter(line for _serial, line in placed)
    implied = {serial for serial, line in placed if is_stand_in(serial) and per_line[line] == 1}
    serials = list(dict.fromkeys(serial for serial, _line in placed if serial not in implied))
    initial = initial | {name: "" for name in ("serial_a", "serial_b") if initial.get(name) in implied}
    return FormPage(
        say("A series check at station {station}", station=str(station)),
        [
            Section(_columns("date")),
            Section(_columns("line_a", "line_b", "volume_a", "volume_b", "reference", "remark"), paired=True),
            Section(COUNTERS["a"], say("Counters of meter A"), folded=True, paired=True),
            Section(COUNTERS["b"], say("Counters of meter B"), folded=True, paired=True),
            Section(
                LINE_CONDITIONS, say("Reference pressure and temperature, for a diagnosis"), folded=True, paired=True
            ),
            Section(GAS_USED, say("Gas"), folded=True),
            Section(CONDITIONS, say("Times, conditions and who attended"), folded=True),
            Section(
                _columns("serial_a", "serial_b", "deviation", "verdict"),
                say("On the day of a swap, or without readings"),
                folded=True,
            ),
        ],
        save,
        back,
        initial=dict(zip(_PAIR[:2], lines, strict=False)) | initial,
        intro=say("Two normal volumes are enough. If you give the converted counters, leave the volumes empty."),
        choices={"line_a": lines, "line_b": lines, "verdict": {Outcome.PASS.value: say("Passed, without readings")}},
        suggestions={"serial_a": serials, "serial_b": serials},
        preview=partial(_verdict, station),
    )


@tso_writers_only
def series_check_form(request: HttpRequest, code: str = "", pk: int | None = None) -> HttpResponse:
    check = None if pk is None else get_object_or_404(SeriesCheck, pk=pk)
    station = check.station if check else station_or_404(code)

    def save(values: Values) -> str:
        figures = ("volume_a", "volume_b", "converted_end_a", "deviation")
        if values["verdict"] and all(values[name] is None for name in figures):
            values |= dict.fromkeys(_PAIR, "")
        return url(
            "series-check", commit(services.record_series_check, check, values | {"station": station.code}).row.pk
        )

    if check is None:
        page = check_page(station, save, station_url(station), {"date": today()})
        return handover.respond(page, request, lambda: handover.of_a_check(station))
    page = replace(check_page(station, save, url("series-check", pk), _as_entered(check)), editing=True)
    return as_correction(page, check).respond(request)


def _as_entered(check: SeriesCheck) -> Values:
    """Return a check's values without the derived volumes and verdict, which would contradict a correction.

    An assumed gas is left out too, so that a correction takes the station's if that is known by now.
    """
    row = queries.MEASURED_CHECK_ROWS.rows(pk=check.pk)[0]
    counted = {f"volume_{side}": None for side in "ab" if row[f"converted_end_{side}"] is not None}
    if gas.is_assumed(measuring.gas_of(row)):
        row |= {column.name: "" for column in GAS_USED}
    return row | counted | {"verdict": "" if compared_in(row) else check.verdict}


@writers_only
def configuration_form(request: HttpRequest, code: str = "", pk: int | None = None) -> HttpResponse:
    configuration = None if pk is None else get_object_or_404(Configuration, pk=pk)
    station = configuration.station if configuration else station_or_404(code)
    initial = CONFIGURATION_ROWS.rows(pk=pk)[0] if configuration else {"prepared_at": timezone.now()}
    restoring = configuration is not None and configuration.restored_at is None
    page = FormPage(
        say("Series configuration of station {station}", station=str(station)),
        [Section(STEPS)],
        saving(services.save_configuration, configuration, station_url(station), station=station.code),
        station_url(station),
        initial=initial | ({"restored_at": timezone.now()} if restoring else {}),
        editing=bool(configuration) and not restoring,
        intro=say("The operator records when it put the lines in series, and when it restored them."),
    )
    if not operates(current_viewer(), station.current_operator):
        raise PermissionDenied
    return page.respond(request)
