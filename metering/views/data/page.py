"""A subject's page: its chart, the table under it, and both as files."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from common.faults import Refused
from common.gas_time import GAS
from common.messages import Translator
from core.ui import downloads
from core.ui.cells import table
from core.ui.i18n import get_translator
from core.ui.listing import PAGE_SIZE
from metering.data.charts import CHART_UNITS, chart
from metering.data.corrections import corrections_in
from metering.data.exports import export, file_name
from metering.data.periods import Kind, Period, PeriodChoices, one_of, steps_of
from metering.data.subjects import Subject, SubjectKind, subject_or_404
from metering.data.tables import Table
from metering.data.totals import totals_of
from metering.station_values import SeriesKey
from metering.views.data.cells import SUMMER, WINTER, data_columns
from metering.views.data.links import correction_links, moves, related
from metering.views.data.lists import TOTALS
from metering.views.data.names import register_name

_LATEST_TOTALS = 12


@require_safe
def page(request: HttpRequest, kind: SubjectKind, pk: int = 0, code: str = "") -> HttpResponse:
    subject, query, words = subject_or_404(kind, code or pk), request.GET.dict(), get_translator()
    choices = PeriodChoices(subject)
    try:
        period, quantity = choices.period(query), one_of(query, "quantity", CHART_UNITS)
        wanted, per_line = one_of(query, "export", ("csv", "xlsx", "chart")), one_of(query, "per", ("line",))
        if wanted == "chart":
            return HttpResponse(chart(subject, period, quantity, words), content_type="application/octet-stream")
        if wanted:
            output, name = export(subject, period, words, per_line=bool(per_line)), file_name(subject, period)
            return downloads.csv_file(output, name) if wanted == "csv" else downloads.workbook([output], name)
    except Refused as refusal:
        context = _base_context(choices, query, words) | {"faults": [words(fault.message) for fault in refusal.faults]}
        return render(request, "metering/data.html", context, status=400)
    if corrections := corrections_in(subject, period.span):
        period = replace(period, values=period.values or Kind.MEASURED)
    context = _base_context(choices, period.query() | {"quantity": quantity}, words)
    context |= _choice(subject, period, quantity, corrections, words)
    if extent := choices.extent(period.register):
        context |= {"extent": extent} | _values(choices, period, quantity, query.get("page"), words)
    return render(
        request,
        "metering/data.html",
        context
        | _totals(subject, words)
        | {"related": [(words(label), target) for label, target in related(subject, period)]},
    )


def _base_context(choices: PeriodChoices, query: dict[str, str], words: Translator) -> dict[str, Any]:
    subject = choices.subject
    registers = choices.registers if choices.registers != [""] else []
    return {
        "title": words(subject.title),
        "query": query,
        "chosen": query.get("values") if query.get("values") in list(Kind) else None,
        "steps": [(by.value, words(label)) for by, label in steps_of(subject.clock).items()],
        "registers": [(register, words(register_name(register))) for register in registers],
        "is_unlinked": subject.kind is SubjectKind.POINT,
        "is_gas": subject.clock == GAS,
    }


def _link(target: Period, quantity: str) -> str:
    return "?" + urlencode(target.query() | ({"quantity": quantity} if quantity else {}))


def _choice(
    subject: Subject, period: Period, quantity: str, corrections: dict[int, SeriesKey], words: Translator
) -> dict[str, Any]:
    other = replace(period, values=Kind.MEASURED if period.is_corrected else Kind.CORRECTED)
    return {
        "is_corrected": period.is_corrected,
        "has_corrections": bool(corrections),
        "switch": _link(other, quantity),
        "corrections": [(words(label), target) for label, target in correction_links(subject, corrections)],
    }


def _values(
    choices: PeriodChoices, period: Period, quantity: str, number: str | None, words: Translator
) -> dict[str, Any]:
    subject = choices.subject
    all_rows: Any = Table(subject, period)
    current_page = Paginator(all_rows, PAGE_SIZE).get_page(number)
    rows = list(current_page)
    return {
        "here": _link(period, quantity),
        "page": current_page,
        "table": table(data_columns(subject, period, rows, words), rows, words),
        "moves": [
            (name, words(label), key, _link(target, quantity)) for name, label, key, target in moves(period, choices)
        ],
        "has_lines": subject.is_sum,
        "seasons": (words(SUMMER), words(WINTER)),
    }


def _totals(subject: Subject, words: Translator) -> dict[str, Any]:
    if subject.topology or not (rows := [row for row in totals_of(subject) if row["holds"]]):
        return {}
    columns = [column for column in TOTALS.columns if column.name != "holds"]
    return {"totals": table(columns, rows[:_LATEST_TOTALS], words), "totals_page": subject.url("totals")}
