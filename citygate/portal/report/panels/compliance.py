"""The compliance rate: its trend, and a row for each DSO or, for one DSO, for each month."""

from datetime import date

from citygate.portal.report import charts
from citygate.portal.report.sheet import Cell, Headline, Panel, Table
from citygate.portal.report.wording import NOTHING, Wording, address
from common.gas_time import last_of_month
from common.messages import say
from compliance.history.rates import MonthRate
from core.ui.plots import AMBER
from formats.tables.months import iso_month

_RATE, _TREND = say("Compliance rate"), say("Trend")
_OF_THE_RATE = (_RATE, say("Stations in scope"), say("Overdue stations"))
_OF_THE_YEAR = (say("Done against plan"), say("Spent (EUR)"), say("Forecast (EUR)"))
_NONE_IN_SCOPE = say("No station was in scope.")


def _history(tell: Wording, dso: str) -> str:
    """Return the address of the rate per month, with the report's months in view."""
    return address("history-rate", dso=dso, until=tell.report.period.month.year if tell.report.trend() else None)


def _why_no_rate(tell: Wording) -> str:
    has_stations = tell.report.period.month in tell.report.rates()
    return tell(say("The stations have no records for this month.") if has_stations else _NONE_IN_SCOPE)


def headline(tell: Wording) -> Headline:
    report, link = tell.report, _history(tell, tell.report.dso)
    if (rate := report.rates().get(report.period.month)) is None or not rate.in_scope:
        return Headline(tell(_RATE), NOTHING, [_why_no_rate(tell)], link)
    details = [
        say(
            "Stations: {share}. With a meter in doubt: {number}.",
            share=tell.part(rate.compliant, rate.in_scope),
            number=report.in_doubt,
        )
    ]
    if (change := report.change()) is not None:
        details.append(
            say("Same stations, against the month before: {change} points.", change=tell.number(change, 1, signed=True))
        )
    if rate.no_records:
        details.append(say("Left out for lack of records: {number}.", number=rate.no_records))
    return Headline(tell(_RATE), tell.percent(rate.percent), [tell(each) for each in details], link)


def trend(tell: Wording) -> Panel:
    report, months, title = tell.report, tell.report.period.twelve_months, tell(_RATE)
    own = {month: each.percent for month, each in report.rates().items() if each.percent is not None}
    lines = [charts.line(tell(_TREND), months, report.trend())]
    if own != report.trend():
        lines.append(charts.line(tell(say("Stations with records")), months, own, AMBER, dashed=True))
    chart = charts.per_month(title, "%", months, lines, tell.words, is_rate=True)
    unknown = max((report.rates()[month].no_records for month in own), default=0)
    lacking = say(
        "Stations without records in some of these months: up to {number}. The trend counts each as in its first "
        "month with records.",
        number=unknown,
    )
    meaning = say("The share of the stations in scope that were OK or due soon on each month’s last day.")
    return Panel(
        title,
        tell.months(months),
        _history(tell, report.dso),
        chart,
        caveats=[Cell(tell(lacking), tell.page("history"))] if unknown else [],
        notes=[tell(meaning) if chart else _why_no_rate(tell)],
    )


def _rate_cells(tell: Wording, rate: MonthRate | None, dso: str) -> list[Cell]:
    if rate is None or not rate.in_scope:
        return [Cell(NOTHING)] * len(_OF_THE_RATE)
    link = _history(tell, dso)
    # The list of stations only knows today's status.
    overdue = address("stations", status="overdue", dso=dso) if rate.day == tell.report.made_on else link
    return [Cell(tell.percent(rate.percent), link), tell.count(rate.in_scope, link), tell.count(rate.overdue, overdue)]


def per_dso(tell: Wording) -> Panel:
    report, period = tell.report, tell.report.period
    bottom = charts.lowest_rate([float(each) for dso in report.dsos for each in report.trend(dso).values()])

    def row(dso: str, name: str) -> list[Cell]:
        percents, tally, cost = report.trend(dso), report.tally(dso), report.costs.until(period.day, dso)
        rate, *stations = _rate_cells(tell, report.rates(dso).get(period.month), dso)
        spark = charts.sparkline(period.twelve_months, percents, bottom)
        return [
            Cell(name, tell.detail("management-report", dso=dso), is_name=True),
            Cell(" → ".join(map(tell.percent, percents.values())), rate.link, spark),
            rate,
            Cell(tell.number(report.change(dso), 1, signed=True)),
            *stations,
            Cell(tell.part(tally.done, tally.planned), tell.detail("management-work", dso=dso, date_to=period.day)),
            Cell(tell.number(cost.recorded), tell.costs(dso=dso)),
            Cell(tell.number(cost.forecast), tell.detail("management-work", dso=dso, date_to=period.day)),
        ]

    header = tell.header(say("DSO"), _TREND, _RATE, say("Change (points)"), *_OF_THE_RATE[1:], *_OF_THE_YEAR)
    scale = say(
        "Each trend shows twelve months, from {lowest}% to 100%. The points are against the month before.",
        lowest=int(bottom),
    )
    return Panel(
        tell(say("Per DSO")),
        tell(say("Work and costs count from 1 January.")),
        "",
        table=Table(header, [row(dso, name) for dso, name in report.dsos.items()]),
        notes=[tell(scale)],
    )


def per_month(tell: Wording) -> Panel:
    report, period, rates = tell.report, tell.report.period, tell.report.rates()

    def row(month: date) -> list[Cell]:
        day, name = min(last_of_month(month), period.day), iso_month(month)
        cells = [Cell(tell.month(month), tell.page("management-report", month=name))]
        cells += _rate_cells(tell, rates.get(month), report.dso)
        if month < period.new_year:
            return cells + [Cell("")] * len(_OF_THE_YEAR)
        cost, work = report.costs.until(day), tell.page("management-work", month=name, date_to=day)
        return [
            *cells,
            Cell(tell.part(report.done_by(day), report.planned_by(day)), work),
            Cell(tell.number(cost.recorded), tell.costs(date_to=day)),
            Cell(tell.number(cost.forecast), work),
        ]

    table = Table(tell.header(say("Month"), *_OF_THE_RATE, *_OF_THE_YEAR), [*map(row, period.twelve_months[::-1])])
    return Panel(tell(say("Per month")), tell(say("Work and costs count from 1 January.")), "", table=table)
