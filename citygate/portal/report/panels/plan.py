"""The year so far against its plan: the work, and what it cost."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from citygate.portal.report import charts
from citygate.portal.report.figures.costs import SERIES_COSTS
from citygate.portal.report.figures.work import Progress
from citygate.portal.report.sheet import Cell, Headline, Panel, Table
from citygate.portal.report.wording import NOTHING, Wording
from common.gas_time import last_of_month
from common.messages import Message, say
from compliance.columns import COST_KIND
from compliance.rules import ObligationKind
from core.ui.plots import AMBER

PROGRESS = {
    Progress.ON_TIME: say("On time"),
    Progress.LATE: say("Done late"),
    Progress.UNDATED: say("Done, due date unknown"),
    Progress.NOT_DONE: say("Not done"),
    Progress.AHEAD: say("Done ahead"),
    Progress.TO_COME: say("Still to come"),
}
_WORK, _COST = say("Done against plan"), say("Cost against forecast")
_NO_PLAN = say("The records give no work for this year.")
_ASSUMED = say("The forecast rests on assumed unit costs.")
# By whether it is a series check: the name, the obligations that ask for it, and its kinds of cost.
_GROUPS = {
    True: (say("Series checks"), ObligationKind.SERIES_CHECK.value, ",".join(SERIES_COSTS)),
    False: (
        say("Controls"),
        ",".join(kind for kind in ObligationKind if kind != ObligationKind.SERIES_CHECK),
        ",".join(kind for kind in COST_KIND.labels if kind not in SERIES_COSTS),
    ),
}


def _year_so_far(tell: Wording) -> str:
    return f"{tell.words.value(tell.report.period.new_year)} – {tell.words.value(tell.report.period.day)}"


def _chart(tell: Wording, title: Message, unit: str, *series: tuple[Message, Callable[[date], Decimal | int]]) -> str:
    """Draw what was expected over the whole year, and what happened up to the report's day, each as a running sum."""
    period, ((plan_name, expected), (fact_name, happened)) = tell.report.period, series
    ends = {month: last_of_month(month) for month in period.whole_year}
    plan = {month: expected(day) for month, day in ends.items()}
    fact = {month: happened(min(day, period.day)) for month, day in ends.items() if month <= period.month}
    if not any((*plan.values(), *fact.values())):
        return ""
    lines = [
        charts.line(tell(plan_name), period.whole_year, plan, AMBER, dashed=True),
        charts.line(tell(fact_name), period.whole_year, fact),
    ]
    return charts.per_month(tell(title), unit, period.whole_year, lines, tell.words)


def work_headline(tell: Wording) -> Headline:
    tally, link = tell.report.tally(), tell.detail("management-work", date_to=tell.report.period.day)
    if not tally.planned_for_year:
        return Headline(tell(_WORK), NOTHING, [tell(_NO_PLAN)], link)
    details = (
        say("Since 1 January. Done late: {late}. Not done: {not_done}.", late=tally.late, not_done=tally.not_done),
        say("Planned for the whole year: {number}.", number=Decimal(tally.planned_for_year)),
    )
    return Headline(tell(_WORK), tell.part(tally.done, tally.planned), [tell(each) for each in details], link)


def work(tell: Wording) -> Panel:
    report, link = tell.report, tell.detail("management-work")
    lacking = say(
        "Stations whose plan is incomplete, for lack of a meter, a date or older records: {number}.",
        number=len(report.plan.left_out),
    )
    caveats = [Cell(tell(lacking), tell.page("missing"))] if report.plan.left_out else []
    if not report.plan.items:
        return Panel(tell(_WORK), _year_so_far(tell), link, caveats=caveats, notes=[tell(_NO_PLAN)])
    shown = [each for each in Progress if each != Progress.UNDATED or report.tally().undated]
    tallies = {kinds: report.tally(is_check=is_check) for is_check, (_name, kinds, _costs) in _GROUPS.items()}

    def row(progress: Progress) -> list[Cell]:
        counts = (
            tell.count(getattr(tally, progress), tell.detail("management-work", kind=kinds, progress=progress))
            for kinds, tally in tallies.items()
        )
        return [Cell(tell(PROGRESS[progress])), *counts]

    lines = (say("Planned"), report.planned_by), (say("Carried out"), report.done_by)
    return Panel(
        tell(_WORK),
        _year_so_far(tell),
        link,
        _chart(tell, _WORK, tell(say("Jobs")), *lines),
        Table(tell.header(say("Status"), *(name for name, _kinds, _costs in _GROUPS.values())), [*map(row, shown)]),
        caveats,
        [tell(say("The plan is the work that the rules asked for on 1 January, each job on its due date."))],
    )


def cost_headline(tell: Wording) -> Headline:
    costs = tell.report.costs
    spent = costs.until(tell.report.period.day)
    details = [say("Since 1 January. Forecast: {amount}.", amount=tell.euro(spent.forecast))]
    details += [_ASSUMED] * costs.assumed_prices
    return Headline(tell(_COST), tell.euro(spent.recorded), [tell(each) for each in details], tell.costs())


def cost(tell: Wording) -> Panel:
    costs, day = tell.report.costs, tell.report.period.day

    def row(is_check: bool | None) -> list[Cell]:
        name, kinds, cost_kinds = (say("Total"), "", "") if is_check is None else _GROUPS[is_check]
        spent = costs.until(day, is_check=is_check)
        return [
            Cell(tell(name)),
            Cell(tell.number(spent.recorded), tell.costs(kind=cost_kinds)),
            Cell(tell.number(spent.forecast), tell.detail("management-work", kind=kinds, date_to=day)),
            Cell(tell.number(spent.difference, signed=True)),
            Cell(tell.number(spent.forecast_for_year), tell.detail("management-work", kind=kinds)),
        ]

    unpaid, gone = len(costs.done_without_cost), costs.at_former_stations
    caveats = (
        (costs.assumed_prices, _ASSUMED, f"{tell.page('forecast')}#unit-costs"),
        (
            unpaid,
            say("Jobs that are done but have no cost on record: {number}.", number=unpaid),
            tell.detail("management-work", without_cost="yes"),
        ),
        (
            gone,
            say(
                "{amount} was spent at stations that have passed to another DSO. The forecast leaves those out.",
                amount=tell.euro(gone),
            ),
            "",
        ),
    )
    header = ["EUR", *tell.header(say("Spent"), say("Forecast"), say("Difference"), say("Year’s forecast"))]
    chart = _chart(
        tell,
        _COST,
        tell(say("in thousands of euro")),
        (say("Forecast"), lambda until: costs.until(until).forecast / 1000),
        (say("Spent"), lambda until: costs.until(until).recorded / 1000),
    )
    return Panel(
        tell(_COST),
        _year_so_far(tell),
        tell.costs(),
        chart,
        Table(header, [*map(row, (*_GROUPS, None))]),
        [Cell(tell(text), link) for applies, text, link in caveats if applies],
        [tell(say("Both parties’ costs. The forecast prices the plan, with each control as a revision."))],
    )
