"""The lists behind the figures that no other page has."""

from collections.abc import Sequence
from dataclasses import replace

from django.http import HttpRequest, HttpResponse

from citygate.portal.report.choice import chosen_in
from citygate.portal.report.figures.costs import Costs, forecast_for
from citygate.portal.report.figures.energy import corrected_months
from citygate.portal.report.figures.failures import Result, failure_rates
from citygate.portal.report.figures.register import Register
from citygate.portal.report.figures.work import Progress
from citygate.portal.report.panels import TITLE
from citygate.portal.report.panels.failures import AGES, UNKNOWN, main_makes
from citygate.portal.report.panels.plan import PROGRESS
from citygate.portal.report.period import Period
from citygate.portal.report.wording import address, month_name
from common.messages import Message, say
from compliance.cells import WORK
from compliance.planning.filters import BY_KIND
from core.database import snapshot
from core.parties.cells import DSO, for_viewer
from core.parties.queries import dso_choices
from core.ui.cells import DUE, ListColumn, url
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.rows import Row, RowSource
from core.ui.selection import Filter, yes_or_no
from formats.tables.months import iso_month
from stations.cells import NAME, STATION
from stations.models import Station

_RESULTS = {Result.FAILED: say("At fault"), Result.UNDECIDED: say("Undecided"), Result.SOUND: say("Not at fault")}
_MAKES = {"other": say("Other makes"), UNKNOWN: say("Unknown")}
_METER = ListColumn("serial", say("Meter"), style="code")


def _listing(name: str, title: Message, columns: Sequence[ListColumn], *filters: Filter) -> Listing:
    # The rows are calculated, so the source is never read.
    source, empty = RowSource(Station, {}), say("The report has nothing here for this month.")
    search = ("station", "name", *(["serial"] if _METER in columns else []))
    return Listing(name, title, source, columns, empty, filters, search, "citygate/portal/report/list.html")


def _respond(request: HttpRequest, listing: Listing, period: Period, dso: str, rows: list[Row]) -> HttpResponse:
    chosen = {"month": iso_month(period.month), "dso": dso}
    subject = " · ".join(filter(None, (month_name(period.month, get_translator()), dso and dso_choices()[dso])))
    back = say("{label}: {value}", label=TITLE, value=subject)
    related = [(back, address("management-report", **chosen))]
    kept = {name: value for name, value in chosen.items() if value}
    intro = say("Up to and including {date}.", date=period.day)
    return listing.respond(request, rows=rows, related=related, kept=kept, intro=intro)


def work_list(request: HttpRequest) -> HttpResponse:
    period, dso = chosen_in(request.GET)
    with snapshot():
        register = Register(period, dso)
        without_cost = set(Costs(register).done_without_cost)
    rows = [
        each.work._asdict()
        | {"date": each.work.day, "done_on": each.done_on, "progress": each.progress}
        | ({"due": None} if each.progress == Progress.UNDATED else {})
        | {"name": register.stations[each.work.station]["name"], "dso_name": register.dsos[each.work.dso]["name"]}
        | {"forecast": forecast_for(each.work, register.dsos), "without_cost": each.work in without_cost}
        for each in register.plan.items
    ]
    columns = for_viewer(
        ListColumn("date", say("Planned on"), style="date"),
        *(STATION, NAME, DSO, WORK, _METER, DUE),
        ListColumn("done_on", say("Done on"), style="date"),
        ListColumn("progress", say("Status"), PROGRESS),
        ListColumn("forecast", say("Forecast (EUR)"), style="number"),
    )
    filters = (
        BY_KIND,
        Filter("progress", say("Status"), choices=PROGRESS),
        *Filter.period("date"),
        Filter("without_cost", say("Without a cost"), choices={"yes": say("Yes"), "no": say("No")}, parse=yes_or_no),
    )
    return _respond(request, _listing("year-plan", say("Done against plan"), columns, *filters), period, dso, rows)


def tested_list(request: HttpRequest) -> HttpResponse:
    period, dso = chosen_in(request.GET)
    with snapshot():
        register = Register(period, dso)
        tested = register.tested
    by_make = failure_rates(tested, lambda each: each.make)
    main = main_makes(by_make)
    rows = [
        each._asdict()
        | {"name": register.stations[each.station]["name"], "age_band": each.age_band or UNKNOWN}
        | {"makes": None if each.make in main else "other" if each.make else UNKNOWN}
        for each in tested
    ]
    columns = (
        ListColumn("year", say("Year")),
        *(STATION, NAME, _METER),
        ListColumn("make", say("Make")),
        ListColumn("age", say("Age"), style="number"),
        ListColumn("result", say("Result"), _RESULTS),
    )
    filters = (
        Filter("result", say("Result"), choices=_RESULTS),
        Filter("make", say("Make"), choices=lambda: {each.name: each.name for each in by_make if each.name}),
        Filter("age_band", say("Age"), choices=AGES),
        Filter("makes", say("Makes without a row"), choices=_MAKES),
    )
    return _respond(request, _listing("tested-meters", say("Tested meters"), columns, *filters), period, dso, rows)


def energy_list(request: HttpRequest) -> HttpResponse:
    period, dso = chosen_in(request.GET)
    rows = [
        row | {"sign": "-1" if (row["correction_kwh"] or 0) < 0 else "1" if row["correction_kwh"] else None}
        for row in corrected_months(period, dso)
    ]
    kwh = ListColumn("correction_kwh", say("Correction (kWh)"), style="number")
    columns = for_viewer(
        ListColumn("month", say("Month"), link=lambda row: url("correction", row["correction"]), style="code"),
        *(STATION, NAME, DSO, ListColumn("line", say("Line")), kwh),
        replace(kwh, name="amount", label=say("{label} ({unit})", label=say("Amount"), unit="EUR")),
        replace(kwh, name="hours_without_data", label=say("Hours without data")),
    )
    sign = Filter("sign", say("Corrected energy"), choices={"1": say("Energy added"), "-1": say("Energy taken off")})
    return _respond(request, _listing("corrected-energy", say("Corrected energy"), columns, sign), period, dso, rows)
