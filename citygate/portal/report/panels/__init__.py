"""Puts a report's figures into words, tables and charts."""

from citygate.portal.report.figures.report import Report
from citygate.portal.report.panels import compliance, energy, failures, incidents, plan
from citygate.portal.report.sheet import Sheet
from citygate.portal.report.wording import Wording, month_name
from common.messages import Translator, say
from core.scope import current_viewer

TITLE = say("Management report")


def sheet_of(report: Report, words: Translator) -> Sheet:
    tell, period = Wording(report, words), report.period
    is_of_one = bool(report.dso) or not current_viewer().is_tso
    whose = ", ".join(report.dsos.values()) if is_of_one else words(say("All DSOs"))
    when = month_name(period.month, words)
    if period.is_running:
        when = words(say("{month}, up to {date}", month=when, date=period.day))
    return Sheet(
        words(TITLE),
        f"{when} · {whose}",
        words(say("From the records as they stood on {date}.", date=report.made_on)),
        words.language,
        [
            compliance.headline(tell),
            plan.work_headline(tell),
            plan.cost_headline(tell),
            failures.headline(tell),
            energy.headline(tell),
            incidents.headline(tell),
        ],
        [
            [
                [compliance.trend(tell), plan.work(tell)],
                [compliance.per_dso(tell) if len(report.dsos) > 1 else compliance.per_month(tell)],
            ],
            [
                [plan.cost(tell), energy.corrected(tell)],
                [failures.by_make(tell), failures.by_age(tell)],
                [incidents.chart(tell), incidents.times(tell)],
            ],
        ],
    )
