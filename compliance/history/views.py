"""The grid of station by year, the list of lapses, and the compliance rate per month."""

from dataclasses import asdict
from datetime import date
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.safestring import SafeString

from common.faults import Refused
from common.messages import say, verbatim
from common.rough_dates import Precision, RoughDate
from common.text import tidy
from compliance.filters import DUE_SEARCH
from compliance.history import cells, queries
from compliance.history.chart import rate_chart
from compliance.history.labels import HISTORY, LAPSES, RATE
from compliance.history.rates import RATE_YEARS, monthly_rates, totals
from compliance.rules.past import YearResult
from core.parties.cells import DSO, for_viewer
from core.parties.queries import BY_DSO, dso_filter_choices
from core.scope import current_viewer
from core.ui.cells import ListColumn
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from stations.cells import NAME, STATION

_TEMPLATE = "compliance/history/list.html"
_LEGEND = {
    YearResult.ON_TIME: say("Nothing was overdue."),
    YearResult.LATE: say("Overdue work was made up that year."),
    YearResult.MISSED: say("Work was still overdue when the year ended, or is today."),
    YearResult.FAILED: say("A series check or a control failed, and nothing was overdue."),
    YearResult.NO_RECORDS: say("The records do not tell."),
    YearResult.NOT_IN_SCOPE: say("Exempt or closed."),
}
_RATE_COLUMNS = (
    ListColumn("day", say("Date"), on_page=False),
    ListColumn("month", say("Month"), style="date", exported=False),
    ListColumn("percent", say("Compliance rate (%)"), style="number"),
    ListColumn("in_scope", say("Stations in scope"), style="number"),
    ListColumn("compliant", say("Compliant"), style="number"),
    ListColumn("overdue", say("Overdue stations"), style="number"),
    ListColumn("incomplete", say("Incomplete"), style="number"),
    ListColumn("no_records", say("No records"), style="number"),
)


def _years(request: HttpRequest, usual: int) -> tuple[range, dict[str, Any]]:
    """Return the chosen years, and what the page needs to show that choice or its fault."""
    try:
        years, faults = queries.years_in(request.GET, usual), []
    except Refused as refusal:
        years, faults = queries.years_in({}, usual), list(refusal.faults)
    offered = queries.years_on_offer()
    choice = {"first": years[0], "last": years[-1], "min": offered[0], "max": offered[-1]}
    return years, {"years": {name: str(year) for name, year in choice.items()}, "faults": faults}


def grid(request: HttpRequest) -> HttpResponse:
    (years, context), words = _years(request, queries.GRID_YEARS), get_translator()
    return Listing(
        "history",
        HISTORY,
        queries.year_rows(years),
        for_viewer(STATION, NAME, DSO, cells.TIMES_LATE, *map(cells.year_column, years)),
        empty=say("There are no stations yet."),
        filters=queries.YEAR_FILTERS,
        search=("station__search_text",),
        template=_TEMPLATE,
    ).respond(
        request,
        legend=[(SafeString(cells.year_mark(result, words)), meaning) for result, meaning in _LEGEND.items()],
        **context,
    )


def lapses(request: HttpRequest) -> HttpResponse:
    return Listing(
        "lapses",
        LAPSES,
        queries.LAPSE_ROWS,
        for_viewer(STATION, NAME, DSO, *cells.LAPSE_COLUMNS),
        empty=say("By the records, nothing has ever been overdue."),
        filters=queries.LAPSE_FILTERS,
        search=DUE_SEARCH,
        template=_TEMPLATE,
    ).respond(
        request,
        intro=say("Each time that work was or is overdue. The years before a station’s records begin are left out."),
    )


def rate(request: HttpRequest) -> HttpResponse:
    years, context = _years(request, RATE_YEARS)
    chosen = tidy(request.GET.get(BY_DSO.name, ""))
    rates = monthly_rates(date(years[0], 1, 1), date(years[-1], 12, 31))
    shown = totals(each for each in rates if chosen in ("", each.dso))
    dsos = {} if chosen else dso_filter_choices()
    of_dso = {(each.month, each.dso): each.percent for each in rates} if dsos else {}
    rows = [
        asdict(each)
        | {"month": RoughDate.around(each.month, Precision.MONTH), "dso": chosen, "percent": each.percent}
        | {"incomplete": each.in_scope - each.compliant - each.overdue}
        | {f"percent_{code}": of_dso.get((each.month, code)) for code in dsos}
        for each in reversed(shown)
    ]
    per_dso = [
        ListColumn(f"percent_{code}", say("{label} ({unit})", label=verbatim(name), unit="%"), style="number")
        for code, name in dsos.items()
    ]
    if current_viewer().is_tso:
        intro = say("The rate on each month’s last day, and today. A station counts for its DSO of that day.")
    else:
        intro = say(
            "The rate on each month’s last day, and today. It counts the stations that were yours then and still are."
        )
    return Listing(
        "compliance-rate",
        RATE,
        queries.PAST_ROWS,
        (*_RATE_COLUMNS, *per_dso),
        empty=say("No station was in scope in these years."),
        filters=(BY_DSO,),
        template=_TEMPLATE,
    ).respond(
        request,
        rows=rows,
        intro=intro,
        chart=rate_chart(shown, years, get_translator()),
        **context,
    )
