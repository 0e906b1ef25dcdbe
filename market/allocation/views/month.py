"""One GOS and month: what it waits for, its figures and its versions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from common.messages import Message, Translator, say
from core.scope import current_viewer
from core.ui.cells import ListColumn, badge, facts, table, url
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.rows import Row
from formats.tables.months import iso_month
from market.allocation.charts import hourly_plot
from market.allocation.columns import DIRECTIONS
from market.allocation.findings import findings
from market.allocation.hourly.queries import LazyRows
from market.allocation.models import CalculationKind, GosMonth
from market.allocation.queries.infeed import corrected_by
from market.allocation.queries.months import MONTHS, actions, messages_of
from market.allocation.queries.outdated import change_of, remedy, way_to_a_rerun
from market.allocation.queries.results import ALLOCATIONS, CALCULATIONS, Results, exact, results_asked
from market.allocation.steps.deadlines import last_day
from market.allocation.steps.machine import CALCULATING, FINISHED, SETTLED, Step
from market.allocation.views.board import status_of
from market.allocation.workbook import GOS_HOURS, TOTALS, as_workbook
from market.processes import Edition
from market.queries import MESSAGE_ROWS
from market.views import MESSAGE

_LAST_MESSAGES = 15
_CHART = say("Infeed against allocation, per hour")
_STYLES = {"start": "date", "gas_day": "date", "energy": "number", "all_dsos": "number"}

_WAITS = (
    ListColumn("who", say("Who")),
    ListColumn("task", say("What"), style="prose"),
    ListColumn("day", say("Deadline"), style="date"),
    ListColumn("status", say("Status"), html=lambda row, words: badge(row["status"][0], words(row["status"][1]))),
)
_HOURS = tuple(ListColumn(name, label, style=_STYLES.get(name, "number")) for name, label in GOS_HOURS.items())
_SUMMED = ("infeed", "production", "consumption")
_FIGURES = (
    *(each for each in _HOURS if each.name in _SUMMED),
    ListColumn("icf", say("ICF")),
    ListColumn("dai", say("DAI (kWh)")),
    ListColumn("final_as", say("Final version")),
)
_TOTALS = tuple(
    ListColumn(name, label, DIRECTIONS.labels if name == "direction" else None, style=_STYLES.get(name, ""))
    for name, label in TOTALS.items()
    if name not in ("number", "shipper")
)
_CALCULATIONS = (
    ListColumn("kind", say("Calculation"), dict(CalculationKind.choices)),
    ListColumn("number", say("Version"), link=lambda row: f"?calculation={row['id']}"),
    ListColumn("at", say("Time"), style="date"),
    ListColumn("icf", say("ICF"), style="number"),
    ListColumn("dai", say("DAI (kWh)"), style="number"),
    ListColumn("final_as", say("Final version")),
)
_ALLOCATIONS = (
    ListColumn("dso", say("DSO")),
    ListColumn("number", say("Allocation version"), link=lambda row: url("market-message", row["message_id"])),
    ListColumn("at", say("Received"), style="date"),
)


def title_of(month: GosMonth) -> Message:
    return say("Allocation of {gos}, {month}", gos=month.gos.name, month=iso_month(month.month))


def month_or_404(pk: int) -> GosMonth:
    return get_object_or_404(GosMonth.objects.select_related("gos"), pk=pk)


def _results(request: HttpRequest, pk: int) -> Results:
    return results_asked(month_or_404(pk), request.GET.get("calculation"))


@require_safe
def month_page(request: HttpRequest, pk: int) -> HttpResponse:
    results, words = _results(request, pk), get_translator()
    month, made, (row,) = results.month, results.calculation, MONTHS.rows(pk=pk)
    waits = [wait._asdict() | {"day": last_day(wait.due), "status": status_of(wait)} for wait in row["waits"]]
    totals, allocations = results.totals(), ALLOCATIONS.rows(month=month)
    context = {
        "title": words(title_of(month)),
        "month": month,
        "status": badge("ok" if month.step in FINISHED else "waiting", words(row["step_label"])),
        "is_check": month.edition == Edition.MIG6,
        "waits": table(_WAITS, waits, words),
        "notices": _notices(results),
        "buttons": _buttons(month, is_empty=not allocations),
        "calculation": made,
        "query": f"?calculation={made.pk}" if made else "",
        **_figures(results, words),
        "totals": table([each for each in _TOTALS if any(row[each.name] for row in totals)], totals, words),
        "calculations": table(_CALCULATIONS, CALCULATIONS.rows(month=month), words),
        "allocations": table(_ALLOCATIONS, allocations, words),
        "log": table(MESSAGE[:4] + MESSAGE[5:6], MESSAGE_ROWS.rows(messages_of(month), limit=_LAST_MESSAGES), words),
    }
    return render(request, "market/allocation/month.html", context)


def _notices(results: Results) -> list[Message]:
    month, notices = results.month, list(results.warnings)
    if day := change_of(month)["infeed_changed_on"]:
        notices.append(say("Since {day} the infeed differs from what the last calculation used.", day=day))
        notices += [] if month.step in (Step.ALLOCATION, *CALCULATING, *FINISHED) else [remedy(month)]
        notices += [way_to_a_rerun(month)] if month.step in SETTLED else []
    notices += corrected_by(results.added)
    if month.infeed_sent_at and month.step not in FINISHED and results.current.added:
        notices.append(
            say("If the validated infeed left before a correction was approved, the TSO must send it again.")
        )
    notices += findings(month)
    if month.reason:
        notices.append(say("The TSO’s reason: {reason}", reason=month.reason))
    return notices


def _buttons(month: GosMonth, is_empty: bool) -> list[tuple[Message, str]]:
    viewer = current_viewer()
    buttons = [(event.label, f"{url('allocation-step', month.pk)}?step={event}") for event in actions(month)]
    if not viewer.can_write:
        return buttons
    if month.step == Step.ALLOCATION:
        buttons.append((say("Upload an allocation"), url("files")))
    if viewer.is_tso and month.step == Step.KCF:
        buttons.append((say("Send the KCF"), f"{url('allocation-send-kcf')}?month={iso_month(month.month)}"))
    if viewer.is_tso and month.step not in FINISHED:
        buttons.append((say("Send the validated infeed"), url("allocation-send-infeed", month.pk)))
    if viewer.is_tso and is_empty:
        buttons.append((say("Delete"), url("allocation-delete", month.pk)))
    return buttons


def _figures(results: Results, words: Translator) -> dict[str, Any]:
    hours, made = results.per_hour, results.calculation
    pairs = zip(hours["infeed"], hours["production"], strict=True)
    supply = [None if infeed is None else exact(infeed + (production or 0)) for infeed, production in pairs]
    if all(each is None for each in supply):
        return {}
    allocated = say("Allocated"), list(map(exact, hours["consumption"]))
    sums: Row = {name: exact(_sum(hours[name])) for name in _SUMMED}
    sums |= {name: getattr(made, name, None) for name in ("icf", "dai", "final_as")}
    plot = hourly_plot(_CHART, results.month.span, supply, allocated, words)
    return {"chart_title": _CHART, "chart": plot.wide_html(words), "figures": facts(_FIGURES, sums, words)}


def _sum(values: Sequence[Any]) -> Any:
    return None if None in values else sum(values)


_HOUR_LIST = Listing("allocation-hours", _CHART, MONTHS, _HOURS, empty=say("Nothing has been calculated yet."))


@require_safe
def hour_list(request: HttpRequest, pk: int) -> HttpResponse:
    results = _results(request, pk)
    back = [(say("Back to the month"), url("allocation-month", pk))]
    listing, intro = replace(_HOUR_LIST, title=title_of(results.month)), next(iter(results.warnings), None)
    rows = LazyRows(range(results.month.span.size), results.hour)
    return listing.respond(request, rows=rows, related=back, intro=intro)


@require_safe
def workbook(request: HttpRequest, pk: int) -> HttpResponse:
    return as_workbook(_results(request, pk))
