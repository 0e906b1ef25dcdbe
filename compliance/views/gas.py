"""A station's gas quality over time, with a calculator for the conversion factor."""

from html import escape
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from common.dates import today
from common.faults import Refused
from common.messages import Translator, say
from compliance import gas, queries
from compliance.cells import EDIT
from compliance.columns.gas import AMOUNTS, GAS, GAS_QUALITIES, METHOD, PRESSURE, TEMPERATURE
from compliance.models import GasQuality
from compliance.services.gas import delete_gas_quality, gas_on, save_gas_quality
from core.decorators import tso_writers_only
from core.parties.cells import for_viewer
from core.ui.cells import ListColumn, action, table, url
from core.ui.fields import ColumnForm, add_faults
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.ui.service_forms import confirm_deletion, saving
from stations.views.shortcuts import station_or_404

LATEST = 100


def _composition(row: Row, words: Translator) -> str:
    return escape("; ".join(AMOUNTS.in_words(row["gas"], words)))


_COLUMNS = (
    ListColumn.of(GAS_QUALITIES["from"]),
    ListColumn.of(METHOD),
    ListColumn("gas", GAS.label, style="prose", html=_composition),
    action(EDIT, lambda row: url("gas-quality-edit", row["id"])),
)


@require_safe
def gas_page(request: HttpRequest, code: str) -> HttpResponse:
    station, words = station_or_404(code), get_translator()
    current, rows = gas_on(station, today()), queries.GAS_QUALITY_ROWS.rows(station=station.pk, limit=LATEST + 1)
    form = ColumnForm((PRESSURE, TEMPERATURE), request.GET if "pressure" in request.GET else None, values={})
    context: dict[str, Any] = {
        "station": station,
        "current": gas.in_words(current),
        "composition": "; ".join(AMOUNTS.in_words(current.composition, words)),
        "qualities": table(for_viewer(*_COLUMNS, tso_writes=True), rows[:LATEST], words),
        "more": len(rows) > LATEST,
        "form": form,
    }
    if form.is_valid():
        try:
            found = gas.conversion(current, form.values["pressure"], form.values["temperature"])
            context["conversion"] = {name: words.value(round(each, 6)) for name, each in found._asdict().items()}
        except Refused as refusal:
            add_faults(form, refusal)
    return render(request, "compliance/gas.html", context)


@tso_writers_only
def gas_quality_form(request: HttpRequest, code: str = "", pk: int | None = None) -> HttpResponse:
    quality = None if pk is None else get_object_or_404(GasQuality, pk=pk)
    station = quality.station if quality else station_or_404(code)
    back = url("gas", station.code)
    return FormPage(
        say("Gas quality at station {station}", station=str(station)),
        [Section(GAS_QUALITIES.columns[1:])],
        saving(save_gas_quality, quality, back, station=station.code),
        back,
        queries.GAS_QUALITY_ROWS.rows(pk=pk)[0] if quality else {"from": today()},
        editing=bool(quality),
        intro=say("Series checks that are on record keep the gas that they were saved with."),
        links=[(say("Delete"), url("gas-quality-delete", pk))] if quality else [],
    ).respond(request)


@tso_writers_only
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    quality = get_object_or_404(GasQuality, pk=pk)
    what = say("The gas quality from {date}.", date=quality.since)
    return confirm_deletion(request, what, delete_gas_quality, quality, url("gas", quality.station.code))
