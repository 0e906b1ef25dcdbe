"""How fast incidents were acknowledged and resolved."""

from datetime import date

from citygate.portal.report import charts
from citygate.portal.report.sheet import Cell, Headline, Panel, Table
from citygate.portal.report.wording import Wording
from common.gas_time import last_of_month
from common.messages import say

_MONTHS_SHOWN = 3
_TO_ACKNOWLEDGE = say("Median time to acknowledge")
_TIMES = {
    "acknowledge_median": _TO_ACKNOWLEDGE,
    "acknowledge_longest": say("Longest time to acknowledge"),
    "resolve_median": say("Median time to resolve"),
    "resolve_longest": say("Longest time to resolve"),
}
_COUNTS = {"incidents": say("Incidents"), "acknowledge_count": say("Acknowledged"), "resolve_count": say("Resolved")}


def _reported_in(tell: Wording, month: date) -> str:
    return tell.page("incidents", **{"from": month, "to": last_of_month(month)})


def headline(tell: Wording) -> Headline:
    month = tell.report.period.month
    row = tell.report.incidents.get(month, {})
    details = [
        say("{label}: {value}", label=_TIMES[name], value=tell.time(row[name]))
        for name in ("acknowledge_median", "resolve_median")
        if row
    ]
    label = tell(say("Incidents in the month"))
    return Headline(
        label, tell.number(row.get("incidents", 0)), [tell(each) for each in details], _reported_in(tell, month)
    )


def chart(tell: Wording) -> Panel:
    months, title = tell.report.period.twelve_months, tell(_TO_ACKNOWLEDGE)
    medians = {month: row["acknowledge_median"] for month, row in tell.report.incidents.items()}
    minutes = {month: seconds / 60 for month, seconds in medians.items() if seconds is not None}
    drawn = charts.per_month(title, tell(say("Minutes")), months, charts.bars(title, months, minutes), tell.words)
    notes = [] if drawn else [tell(say("No incident of these months has been acknowledged."))]
    return Panel(title, tell.months(months), tell.page("incident-times"), drawn, notes=notes)


def times(tell: Wording) -> Panel:
    months, link = tell.report.period.twelve_months[-_MONTHS_SHOWN:], tell.page("incident-times")
    found = {month: tell.report.incidents.get(month, {}) for month in months}
    rows = [
        [Cell(tell(label)), *(tell.count(row.get(name, 0), _reported_in(tell, month)) for month, row in found.items())]
        for name, label in _COUNTS.items()
    ]
    rows += [
        [Cell(tell(label)), *(Cell(tell.time(row.get(name)), link if row else "") for row in found.values())]
        for name, label in _TIMES.items()
    ]
    still_open = sum(row["incidents"] - row["resolve_count"] for row in found.values() if row)
    unfinished = say("Incidents that are not resolved yet, and have no time to resolve: {number}.", number=still_open)
    return Panel(
        tell(say("Response times")),
        tell.months(months),
        link,
        table=Table([tell(say("Month")), *map(tell.month, months)], rows),
        caveats=[Cell(tell(unfinished), link)] if still_open else [],
        notes=[tell(say("By the month of the report. Each time runs from the report of the incident."))],
    )
