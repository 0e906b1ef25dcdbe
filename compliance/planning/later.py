"""The series checks after a station's next one. Each falls due an interval after the day planned for the one before."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

from common.dates import today
from compliance.models import Obligation
from compliance.planning.columns import MOST_AHEAD
from compliance.planning.models import Plan
from compliance.planning.progress import still_to_do
from compliance.rules import ObligationKind
from compliance.rules.facts import SeriesInterval
from compliance.rules.obligations import next_series_check
from core.database import filter_in

INTERVAL = "station__current_dso__agreement__series_interval"
_HALF_A_YEAR = timedelta(183)
_NEAR_ITS_DAY = timedelta(60)


class Check(NamedTuple):
    """A series check that has `ahead` others before it, with its plan if it has one.

    `after` is the due date of the one before it, and `applies_from` is what a new plan for it gets. The station's next
    check has neither.
    """

    ahead: int
    due: date
    plan: Mapping[str, Any] | None
    interval: str
    after: date | None = None
    applies_from: date | None = None

    @property
    def earliest(self) -> date:
        """The first day on which work is taken for this check, and not for the one before it."""
        return date(self.due.year, 1, 1) if self.interval == SeriesInterval.CALENDAR_YEAR else self.due - _HALF_A_YEAR

    def expected_on(self, first: date) -> date:
        """Return the day on which it is taken to be done: its plan's, or else its due date, but not before `first`."""
        day: date = max(self.plan["date"] if self.plan else self.due, first)
        # A plan that is no later than the check before it, or in the same calendar year, would move no due date.
        return day if next_series_check(day, self.interval) > self.due else self.due

    def is_too_early(self, day: date) -> bool:
        return self.ahead > 0 and day < self.earliest


def checks_from(due: date, interval: str | None, plans: Sequence[Mapping[str, Any]], day: date) -> Iterator[Check]:
    """Yield the check that is `due` and the later ones that can be planned or have a plan. `plans` are the station's.

    `day` is today. If two plans have come to apply to one check, the second is for the check after it.
    """
    waiting = sorted(plans, key=lambda plan: plan["applies_from"] or date.min)
    interval = interval or SeriesInterval.YEAR

    def plan_for(due: date) -> Mapping[str, Any] | None:
        return waiting.pop(0) if waiting and (waiting[0]["applies_from"] or due) <= due else None

    yield (check := Check(0, due, plan_for(due), interval))
    while waiting or check.ahead < MOST_AHEAD:
        before, due = check.due, next_series_check(check.expected_on(day), interval)
        # Halfway, so that the plan stays this check's when the one before it moves by some months.
        applies_from = due - (due - before) // 2
        yield (check := Check(check.ahead + 1, due, plan_for(due), interval, before, applies_from))


def series_checks(stations: Iterable[int] | None = None) -> dict[int, list[Check]]:
    """Return the next series check and the later ones, by station id. By default, of all stations."""
    due = Obligation.objects.filter(kind=ObligationKind.SERIES_CHECK).values_list("station", "due", INTERVAL)
    stored = Plan.objects.filter(still_to_do(), kind=ObligationKind.SERIES_CHECK).values(
        "id", "station", "date", "applies_from"
    )
    ids = None if stations is None else list(stations)
    plans = defaultdict(list)
    for plan in stored if ids is None else filter_in(stored, "station", ids):
        plans[plan["station"]].append(plan)
    day = today()
    return {
        station: list(checks_from(first, interval, plans[station], day))
        for station, first, interval in (due if ids is None else filter_in(due, "station", ids))
    }


def in_step(check: Check, plan: Mapping[str, Any], next_due: date) -> dict[str, date]:
    """Return the fields that tie a plan, which was made for a later check, to the check that it is now for."""
    if not check.ahead:
        return {"made_for": check.due, "counts_from": min(plan["counts_from"], check.earliest)}
    counts_from = check.earliest
    if check.interval != SeriesInterval.CALENDAR_YEAR:
        # The check before it may be done months late, and must then not end this plan too.
        counts_from = max(counts_from, plan["date"] - _NEAR_ITS_DAY)
    return {
        "made_for": check.due,
        # The plan becomes the next check's once `next_due` has reached this day.
        "applies_from": max(plan["applies_from"], next_due + timedelta(check.ahead)),
        # Work on the plan's own day must end it, wherever the check before it has moved.
        "counts_from": min(counts_from, plan["date"]),
    }
