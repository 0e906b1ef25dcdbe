from html import escape

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from common.messages import Translator, say
from compliance.instruments.budgets import BUDGET_ROWS, PART_LABELS
from compliance.rules.consistency import line_order
from core.ui.cells import ListColumn, badge, table
from core.ui.i18n import get_translator
from core.ui.rows import Row
from stations.views.shortcuts import station_or_404


def _basis(row: Row, words: Translator) -> str:
    marks = [badge("incomplete", words(say("Assumed")))] if row["assumed"] else []
    marks += [badge("failed", words(say("Needs work")))] if row["unsound"] else []
    return " ".join([*marks, escape(words(row["basis"]))])


_COLUMNS = (
    ListColumn("part", say("Part"), PART_LABELS),
    ListColumn("serial", say("Serial number"), style="code"),
    ListColumn("standard_uncertainty", say("Standard uncertainty (%)"), style="number"),
    ListColumn("share", say("Share (%)"), style="number"),
    ListColumn("basis", say("Why"), style="prose", html=_basis),
)


@require_safe
def uncertainty_page(request: HttpRequest, code: str) -> HttpResponse:
    station, words = station_or_404(code), get_translator()
    lines = sorted(BUDGET_ROWS.rows(station=station.pk), key=lambda row: line_order(row["line"]))
    context = {"station": station, "lines": [row | {"parts": table(_COLUMNS, row["parts"], words)} for row in lines]}
    return render(request, "compliance/instruments/uncertainty.html", context)
