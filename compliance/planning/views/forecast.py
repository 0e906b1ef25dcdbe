"""The forecast per year, the work that it proposes, and the unit costs that it counts with."""

from collections import Counter
from dataclasses import replace
from functools import partial, reduce
from html import escape
from operator import add
from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.safestring import SafeString

from common.dates import today
from common.messages import Message, Translator, say
from common.text import tidy
from compliance.cells import EDIT, WORK
from compliance.filters import DUE_SEARCH
from compliance.labels import OBLIGATION_KINDS
from compliance.planning.columns import UNIT_COSTS
from compliance.planning.filters import WORK_FILTERS
from compliance.planning.forecast.costs import ASSUMED, peak_years
from compliance.planning.forecast.periods import Gap
from compliance.planning.forecast.queries import WORK_ROWS, YEAR_ROWS, FleetForecast, figures, fleet_forecast
from compliance.planning.forecast.rounding import in_thousands, rounded, rounded_rows, rounded_totals, step_for
from compliance.planning.forecast.work import YEARS
from compliance.planning.models import UnitCosts
from compliance.planning.queries import UNIT_COST_ROWS
from compliance.planning.services import costs as services
from compliance.rules import ObligationKind
from core.decorators import only
from core.parties.cells import DSO, for_viewer
from core.parties.queries import BY_DSO
from core.scope import current_viewer
from core.ui.bars import Bar, stacked_bars
from core.ui.cells import DUE, ListColumn, action, badge, table, url
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.service_forms import saving
from stations.cells import NAME, STATION

_BEARERS = {
    "borne_by_tso": say("Borne by the TSO"),
    "borne_by_dso": say("Borne by the DSO"),
    "unallocated": say("Unallocated"),
}
_AMOUNTS = tuple(
    ListColumn(name, say("{label} ({unit})", label=label, unit="EUR"), style="number")
    for name, label in (_BEARERS | {"total": say("Total")}).items()
)
_FIGURES = (
    ListColumn("revisions", say("Revisions"), style="number"),
    ListColumn("series_checks", say("Series checks"), style="number"),
    *_AMOUNTS,
)
_NOTHING = say("There is no work to forecast: no station in scope has a meter with a known due date.")
_GAPS = {
    Gap.EXEMPT: (say("Exempt stations"), "stations", "?status=exempt"),
    Gap.NO_METER: (say("Stations without a meter"), "missing", "?code=no_meter"),
    Gap.UNKNOWN_DATE: (
        say("Stations with a due date that is not known"),
        "missing",
        "?code=unknown_start,unknown_series_start",
    ),
}


def forecast_page(request: HttpRequest) -> HttpResponse:
    words, dso = get_translator(), tidy(request.GET.get("dso", ""))
    fleet = fleet_forecast(today(), dso)
    per_year, dso_filter = fleet.per_year(), {"dso": dso} if dso else {}
    peaks = peak_years(per_year)

    def work_in(year: int) -> str:
        period = {"date_from": f"{year}-01-01", "date_to": f"{year}-12-31"}
        return f"{url('forecast-work')}?{urlencode(dso_filter | period)}"

    def year_cell(row: Row, words: Translator) -> str:
        peak = f" {badge('warning', words(say('Peak')))}" if row["year"] in peaks else ""
        return f'<a href="{escape(row["link"])}">{row["year"]}</a>{peak}'

    # An export keeps the exact sums, as the API does, because people calculate on with them.
    step, is_export = step_for(each.total for each in per_year.values()), request.GET.get("export") in ("csv", "xlsx")
    rows = [
        {"year": year, "dso": dso, "link": work_in(year)} | figures(each if is_export else rounded_totals(each, step))
        for year, each in per_year.items()
    ]
    gaps = Counter(each.why for each in fleet.forecast.left_out)
    also = f"&{urlencode(dso_filter)}" if dso else ""
    context: dict[str, Any] = {
        "left_out": [(label, url(page) + query + also, gaps[why]) for why, (label, page, query) in _GAPS.items()],
        "unit_costs": _unit_cost_table(list(fleet.dsos.values()), words),
        "assumed": any(row["assumed"] for row in fleet.dsos.values()),
    }
    if fleet.forecast.work:
        per_dso = fleet.per_dso()
        whole_step = step_for([sum(each.total for each in per_dso.values())])
        shares = dict(zip(per_dso, rounded_rows(list(per_dso.values()), whole_step), strict=True))
        dsos = [{"name": fleet.dsos[code]["name"]} | figures(totals) for code, totals in shares.items()]
        whole = reduce(add, shares.values())
        context |= {
            "whole": whole,
            "step": step,
            "whole_step": whole_step,
            "has_unallocated": any(each.unallocated for each in per_dso.values()),
            "peaks": [rows[year - fleet.forecast.years.start] for year in peaks],
            "cost_chart": _cost_chart(rows, peaks, step, words),
            "work_chart": _revision_chart(fleet, rows, peaks, words),
            "parties": table(
                (ListColumn("name", say("Stations of")), *_FIGURES),
                [*dsos, {"name": words(say("All"))} | figures(whole)] if len(dsos) > 1 else dsos,
                words,
            ),
        }
    return Listing(
        "forecast",
        say("Forecast for {years} years", years=YEARS),
        YEAR_ROWS,
        (ListColumn("year", say("Year"), html=year_cell), *_FIGURES),
        empty=_NOTHING,
        filters=(BY_DSO,),
        template="compliance/planning/forecast.html",
    ).respond(request, rows=rows if fleet.forecast.work else [], **context)


def _bar(row: Row, parts: dict[str, int], peaks: list[int]) -> Bar:
    return Bar(str(row["year"]), parts, row["link"], "peak" if row["year"] in peaks else "")


def _cost_chart(rows: list[Row], peaks: list[int], step: int, words: Translator) -> SafeString:
    bars = [_bar(row, {name: round(row[name]) for name in _BEARERS}, peaks) for row in rows]
    legend = {name: words(label) for name, label in _BEARERS.items()}
    return stacked_bars(words(say("Cost per year")), bars, legend, partial(in_thousands, step=step, words=words))


def _revision_chart(fleet: FleetForecast, rows: list[Row], peaks: list[int], words: Translator) -> SafeString:
    kinds = {kind: words(label) for kind, label in OBLIGATION_KINDS.items() if kind != ObligationKind.SERIES_CHECK}
    counts = Counter((each.day.year, each.kind) for each in fleet.forecast.work)
    bars = [
        _bar(row | {"link": f"{row['link']}&kind={','.join(kinds)}"}, {k: counts[row["year"], k] for k in kinds}, peaks)
        for row in rows
    ]
    return stacked_bars(words(say("Revisions per year")), bars, kinds)


def _unit_cost_table(dsos: list[Row], words: Translator) -> SafeString:
    def amount(kind: str, label: Message) -> ListColumn:
        def html(row: Row, words: Translator) -> str:
            mark = f"{badge('incomplete', words(say('Assumed')))} " if kind in row["assumed"] else ""
            return mark + escape(words.value(row[kind] if row[kind] % 1 else rounded(row[kind], 1)))

        return ListColumn(kind, label, style="number", html=html)

    columns = [ListColumn("name", say("DSO")), *(amount(each.name, ListColumn.of(each).label) for each in UNIT_COSTS)]
    if current_viewer().is_admin:
        columns.append(action(EDIT, lambda row: url("unit-costs-edit", row["dso"])))
    return table(columns, dsos, words)


def _in_whole_euro(column: ListColumn) -> ListColumn:
    return replace(column, html=lambda row, words: escape(words.value(rounded(row[column.name], 1))))


def work_list(request: HttpRequest) -> HttpResponse:
    amounts = map(_in_whole_euro, _AMOUNTS[:3])
    meter = ListColumn("serial", say("Meter to revise"), style="code")
    return Listing(
        "proposed-work",
        say("Proposed work"),
        WORK_ROWS,
        for_viewer(ListColumn("date", say("Date"), style="date"), STATION, NAME, DSO, WORK, meter, DUE, *amounts),
        empty=_NOTHING,
        filters=WORK_FILTERS,
        search=DUE_SEARCH,
        template="compliance/planning/work.html",
    ).respond(request, rows=fleet_forecast(today()).work_rows())


@only(lambda viewer: viewer.is_admin)
def unit_cost_form(request: HttpRequest, code: str) -> HttpResponse:
    if code != tidy(code):
        raise Http404
    dso = get_object_or_404(UNIT_COST_ROWS.queryset(), code=code)
    back = f"{url('forecast')}#unit-costs"
    return FormPage(
        say("Unit costs at the stations of {dso}", dso=dso.name),
        [Section(UNIT_COSTS)],
        saving(services.save_unit_costs, dso, back),
        back,
        UnitCosts.objects.filter(dso=dso).values(*ASSUMED).first() or {},
        editing=True,
        intro=say("They serve the forecast only. Recorded costs do not change."),
    ).respond(request)
