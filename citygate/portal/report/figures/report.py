"""All figures of one report. The page, the PDF, the API and the e-mail are made from this."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from operator import attrgetter

from citygate.portal.report.figures.costs import Costs
from citygate.portal.report.figures.energy import Energy, corrected_months, unsettled_corrections
from citygate.portal.report.figures.failures import FailureRate, failure_rates
from citygate.portal.report.figures.register import Register
from citygate.portal.report.figures.trend import Trend, stations_months
from citygate.portal.report.figures.work import Progress
from citygate.portal.report.period import Period
from common.dates import today
from common.memory import without_cycle_collection
from compliance.history.rates import MonthRate, monthly_rates, totals
from compliance.rules import ObligationKind
from core.database import snapshot
from core.ui.rows import Row
from formats.tables.months import iso_month
from incidents.queries.response_times import response_times


@dataclass(frozen=True, slots=True)
class Tally:
    """The jobs of the year's plan, by how far they are."""

    on_time: int = 0
    late: int = 0
    undated: int = 0
    not_done: int = 0
    ahead: int = 0
    to_come: int = 0

    @property
    def done(self) -> int:
        return self.on_time + self.late + self.undated

    @property
    def planned(self) -> int:
        return self.done + self.not_done

    @property
    def planned_for_year(self) -> int:
        return self.planned + self.ahead + self.to_come


class Report:
    """The viewer's figures for a period: of every DSO that the viewer sees, or of the one with the code `dso`."""

    def __init__(self, period: Period, dso: str = "") -> None:
        self.period, self.dso, self.made_on = period, dso, today()
        with snapshot(), without_cycle_collection():
            register = Register(period, dso)
            self.dsos: dict[str, str] = {code: row["name"] for code, row in register.dsos.items()}
            self._rates = [
                each for each in monthly_rates(period.twelve_months[0], period.month) if each.dso in self.dsos
            ]
            self._trend = Trend(stations_months(period.twelve_months), self.dsos)
            self.in_doubt = register.in_doubt
            self.plan, self.tested, self.costs = register.plan, register.tested, Costs(register)
            self.corrected = corrected_months(period, dso)
            self.unsettled_corrections = unsettled_corrections(period, dso)
            times = {row["period"]: row for row in response_times({"dso": dso})}
        self.incidents: dict[date, Row] = {
            month: times[iso_month(month)] for month in period.twelve_months if iso_month(month) in times
        }

    def rates(self, dso: str = "") -> dict[date, MonthRate]:
        """Return the compliance rate of each month, as the history gives it."""
        own = [each for each in self._rates if each.dso == dso] if dso else totals(self._rates)
        return {each.month: each for each in own}

    def trend(self, dso: str = "") -> dict[date, Decimal]:
        """Return the trend in each month that has a rate."""
        percents = {month: self._trend.percent(month, dso) for month, rate in self.rates(dso).items() if rate.in_scope}
        return {month: percent for month, percent in percents.items() if percent is not None}

    def change(self, dso: str = "") -> Decimal | None:
        """Return by how many points the trend has moved since the month before."""
        before, now = map(self.trend(dso).get, self.period.twelve_months[-2:])
        return None if before is None or now is None else now - before

    def tally(self, dso: str = "", is_check: bool | None = None) -> Tally:
        counts = Counter[Progress](
            each.progress
            for each in self.plan.items
            if dso in ("", each.work.dso) and is_check in (None, each.work.kind == ObligationKind.SERIES_CHECK)
        )
        return Tally(**{progress.value: number for progress, number in counts.items()})

    def planned_by(self, day: date) -> int:
        return sum(each.work.day <= day for each in self.plan.items)

    def done_by(self, day: date) -> int:
        """Return how many of the jobs that were planned by that day were done by then."""
        return sum(max(each.work.day, each.done_on or date.max) <= day for each in self.plan.items)

    @property
    def failures(self) -> FailureRate | None:
        return next(iter(failure_rates(self.tested, lambda each: "")), None)

    @property
    def by_make(self) -> list[FailureRate]:
        return failure_rates(self.tested, attrgetter("make"))

    @property
    def by_age(self) -> list[FailureRate]:
        return sorted(failure_rates(self.tested, attrgetter("age_band")), key=lambda each: (not each.name, each.name))

    def energy(self, month: date | None = None, sign: int = 0) -> Energy:
        """Return the corrections of one month or of all twelve. A `sign` keeps only what was added or taken off."""
        rows = (row for row in self.corrected if month is None or row["month"] == iso_month(month))
        return Energy.of(row for row in rows if sign * (row["correction_kwh"] or 0) >= 0)

    @property
    def months_without_data(self) -> int:
        """The number of corrected months in which hours are missing and no energy was typed instead."""
        return sum(bool(row["hours_without_data"]) and not row["typed"] for row in self.corrected)
