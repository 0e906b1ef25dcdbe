"""The series checks after a station's next one. Each falls due an interval after the day planned for the one before."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import islice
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

_HALF_A_YEAR = timedelta(183)


class Check(NamedTuple):
    """A series check that has `ahead` others before it, with its plan if it has one.

    `after` is the due date of the one before it. A new plan for it gets `applies_from` and `counts_from`. The station's
    next check has none of these.
    """

    ahead: int
    due: date
    plan: Mapping[str, Any] | None
    interval: str
    after: date | None = None
    applies_from: date | None = None
    counts_from: date | None = None


def checks_from(due: date, interval: str, plans: Sequence[Mapping[str, Any]], day: date) -> Iterator[Check]:
    """Yield the check that is `due` and those after it, without end. `plans` are the station's, by date.

    A check without a plan is taken to be done on its due date, and none before `day`.
    """
    plan = next((each for each in plans if (each["applies_from"] or due) <= due), None)
    check = Check(0, due, plan, interval)
    while True:
        yield check
        before = check.due
        due = max(next_series_check(max(plan["date"] if plan else before, day), interval), before + timedelta(1))
        plan = next((each for each in plans if before < (each["applies_from"] or before) <= due), None)
        # Halfway, so that the plan stays this check's when the one before it moves by some months.
        applies_from = due - (due - before) // 2
        counts_from = date(due.year, 1, 1) if interval == SeriesInterval.CALENDAR_YEAR else due - _HALF_A_YEAR
        check = Check(check.ahead + 1, due, plan, interval, before, applies_from, counts_from)


def series_checks(stations: Iterable[int] | None = None) -> dict[int, list[Check]]:
    """Return the next series check and the later ones that can be planned, by station id. By default, of all."""
    due = Obligation.objects.filter(kind=ObligationKind.SERIES_CHECK).values_list(
        "station", "due", "station__current_dso__agreement__series_interval"
    )
    stored = (
        Plan.objects.filter(still_to_do(), kind=ObligationKind.SERIES_CHECK)
        .order_by("date")
        .values("id", "station", "date", "applies_from", "made_for")
    )
    ids = None if stations is None else list(stations)
    plans = defaultdict(list)
    for plan in stored if ids is None else filter_in(stored, "station", ids):
        plans[plan["station"]].append(plan)
    day = today()
    return {
        station: list(islice(checks_from(first, interval or SeriesInterval.YEAR, plans[station], day), MOST_AHEAD + 1))
        for station, first, interval in (due if ids is None else filter_in(due, "station", ids))
    }


def renew_due_dates(stations: Iterable[int]) -> None:
    """Store the due date that each later plan of these stations has now, for lists and calendars to read."""
    ahead = set(
        filter_in(Plan.objects.exclude(applies_from=None).values_list("station", flat=True), "station", stations)
    )
    for checks in series_checks(ahead).values() if ahead else ():
        for check in checks[1:]:
            if check.plan and check.plan["made_for"] != check.due:
                Plan.objects.filter(pk=check.plan["id"]).update(made_for=check.due)
