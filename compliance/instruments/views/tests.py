"""The form of an instrument's test. It judges the points while they are typed."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.html import format_html

from common.dates import today
from common.messages import say
from common.types import Values
from compliance import gas, measuring
from compliance.certificates.views import filled_in
from compliance.columns.instruments import AIR_PRESSURE, CONVERTER, INSTRUMENT_TESTS, STANDARD, STANDARDS_USED
from compliance.columns.measurement import GAS_USED
from compliance.field import handover
from compliance.instruments import queries, verdict
from compliance.instruments.services.instruments import require_keeper
from compliance.instruments.services.tests import defaults, record_test
from compliance.models import Instrument, InstrumentTest
from compliance.records import instrument_report
from compliance.views.records import as_correction
from core.decorators import writers_only
from core.exchange.attachments import EVIDENCE
from core.scope import current_viewer
from core.ui.blocks import as_html
from core.ui.cells import url
from core.ui.forms import FormPage, Preview, Section
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.writing import Batch, commit
from formats.pdf import Paragraph


def _preview(instrument: Instrument, values: Values) -> Preview | None:
    if not verdict.has_points(values):
        return None
    test = values | {name: getattr(instrument, name) for name in ("kind", "range_min", "range_max")}
    test |= defaults(instrument, test, queries.settings_by_kind())
    test["verdict"], words = verdict.verdict_of(test), get_translator()
    blocks = [*instrument_report.verdict(test, words), *instrument_report.point_tables(test, words)]
    if question := verdict.looks_like_gauge(test):
        blocks.insert(1, Paragraph(words(question[0]), "warning"))
    if used := measuring.gas_of(test):
        blocks.append(Paragraph(words(gas.in_words(used)), "quiet"))
    return Preview(format_html('<div class="verdict">{}</div>', as_html(blocks)))


def _sections(kind: str) -> list[Section]:
    def columns(*names: str) -> list:
        return [INSTRUMENT_TESTS[name] for name in names]

    unit, is_converter = verdict.unit_of(kind), kind == CONVERTER
    tolerance = INSTRUMENT_TESTS["tolerance"].but(unit=unit, help=say("Leave it empty for the instrument’s."))
    uncertainty = INSTRUMENT_TESTS["uncertainty"].but(unit=unit, help=say("Expanded, with k = 2."))
    stages = verdict.stages_of(kind)
    in_its_unit = [column.but(unit=verdict.quantity_unit(kind)) for column in stages]
    return [
        Section([*columns("date", "tested_by"), *STANDARDS_USED]),
        Section([*stages, AIR_PRESSURE] if is_converter else in_its_unit, say("Test points")),
        Section([*columns("seal", "remark", "certificate"), uncertainty, EVIDENCE], say("Seal and certificate")),
        Section([*columns("verdict"), tolerance], say("Verdict without points, or another tolerance"), folded=True),
        *([Section(GAS_USED, say("Gas"), folded=True)] if is_converter else []),
    ]


def _as_entered(pk: int) -> Row:
    """Return a test without what follows from its points. An assumed gas then gives way to one that is known by now."""
    (row,) = queries.TEST_ROWS.rows(pk=pk)
    assumed = {column.name: "" for column in GAS_USED if gas.is_assumed(measuring.gas_of(row))}
    return row | assumed | ({"verdict": ""} if verdict.has_points(row) else {})


@writers_only
def test_form(request: HttpRequest, instrument_pk: int | None = None, pk: int | None = None) -> HttpResponse:
    test = None if pk is None else get_object_or_404(InstrumentTest, pk=pk)
    instrument = test.instrument if test else get_object_or_404(Instrument, pk=instrument_pk)
    require_keeper(Batch(current_viewer()), instrument)
    if instrument.kind == STANDARD:
        raise Http404
    initial: Row = _as_entered(test.pk) if test else {"date": today()}
    standards = {*Instrument.objects.filter(kind=STANDARD).values_list("serial", flat=True)}
    standards |= {initial[column.name] for column in STANDARDS_USED if initial.get(column.name)}

    def save(values: Values) -> str:
        return url("instrument-test", commit(record_test, test, values | {"instrument": instrument.serial}).row.pk)

    page = FormPage(
        instrument_report.title({"instrument": instrument.serial, "kind": instrument.kind}),
        _sections(instrument.kind),
        save,
        url("instrument-test", pk) if test else url("instrument", instrument.pk),
        initial,
        editing=bool(test),
        choices={column.name: {serial: serial for serial in sorted(standards)} for column in STANDARDS_USED},
        preview=lambda values: _preview(instrument, values),
    )
    if test:
        return as_correction(page, test).respond(request)
    page = filled_in(page, request, instrument, "instrument-certificate")
    if request.GET.get("certificate"):  # its file would not go along to My day
        return page.respond(request)
    return handover.respond(page, request, lambda: handover.of_a_test(instrument))
