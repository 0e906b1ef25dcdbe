"""The compliance rate: its trend, and a row for each DSO or, for one DSO, for each month."""

from datetime import date
from decimal import Decimal

from citygate.portal.report import charts
from citygate.portal.report.sheet import Cell, Headline, Panel, Table
from citygate.portal.report.wording import NOTHING, Wording, address
from common.gas_time import last_of_month
from common.messages import say
from compliance.history.rates import MonthRate
from compliance.rules import ObligationKind
from formats.tables.months import iso_month

_RATE = say("Compliance rate")
_OF_THE_RATE = (_RATE, say("Stations in scope"), say("Overdue stations"))
_OF_THE_YEAR = (say("Done against plan"), say("Spent (EUR)"), say("Forecast (EUR)"))
_NONE_IN_SCOPE = say("No station was in scope.")


def _percents(tell: Wording, dso: str = "") -> dict[date, Decimal]:
    return {month: each.percent for month, each in tell.report.trend(dso).items() if each.percent is not None}


def headline(tell: Wording) -> Headline:
    report, link = tell.report, tell.page("history-rate")
    if (rate := report.trend().get(report.period.month)) is None:
        return Headline(tell(_RATE), NOTHING, [tell(_NONE_IN_SCOPE)], link)
    details = [
        say(
            "Stations: {share}. With a meter in doubt: {number}.",
            share=tell.part(rate.compliant, rate.in_scope),
            number=report.in_doubt,
        )
    ]
    if (change := report.change()) is not None:
        details.append(say("Against the month before: {change} points.", change=tell.number(change, 1, signed=True)))
    if rate.no_records:
        details.append(say("Left out for lack of records: {number}.", number=rate.no_records))
    return Headline(tell(_RATE), tell.percent(rate.percent), [tell(each) for each in details], link)


def trend(tell: Wording) -> Panel:
    months, title, link = tell.report.period.twelve_months, tell(_RATE), tell.page("history-rate")
    chart = charts.per_month(
        title, "%", months, [charts.line(title, months, _percents(tell))], tell.words, is_rate=True
    )
    unknown = max((each.no_records for each in tell.report.trend().values()), default=0)
    lacking = say("Stations that are left out of the months before their records begin: {number}.", number=unknown)
    meaning = say("The share of the stations in scope that were OK or due soon on each month’s last day.")
    return Panel(
        title,
        tell.months(months),
        link,
        chart,
        caveats=[Cell(tell(lacking), tell.page("history"))] if unknown else [],
        notes=[tell(meaning if chart else _NONE_IN_SCOPE)],
    )


def _rate_cells(tell: Wording, rate: MonthRate | None, dso: str) -> list[Cell]:
    if rate is None:
        return [Cell(NOTHING)] * len(_OF_THE_RATE)
    overdue = address("due", as_of=rate.day, status="overdue", kind=",".join(ObligationKind), dso=dso)
    link = address("history-rate", dso=dso)
    return [Cell(tell.percent(rate.percent), link), tell.count(rate.in_scope, link), tell.count(rate.overdue, overdue)]


def per_dso(tell: Wording) -> Panel:
    report, period = tell.report, tell.report.period
    bottom = charts.lowest_rate([float(each.percent) for each in report.rates if each.percent is not None])

    def row(dso: str, name: str) -> list[Cell]:
        percents, tally, cost = _percents(tell, dso), report.tally(dso), report.costs.until(period.day, dso)
        rate, *stations = _rate_cells(tell, report.trend(dso).get(period.month), dso)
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

    header = tell.header(say("DSO"), say("Trend"), _RATE, say("Points gained"), *_OF_THE_RATE[1:], *_OF_THE_YEAR)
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
    report, period, trend = tell.report, tell.report.period, tell.report.trend()

    def row(month: date) -> list[Cell]:
        day, name = min(last_of_month(month), period.day), iso_month(month)
        cells = [Cell(tell.month(month), tell.page("management-report", month=name))]
        cells += _rate_cells(tell, trend.get(month), report.dso)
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
