"""The series checks after a station's next one. Each falls due an interval after the day planned for the one before."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import islice
from typing import Any, NamedTuple

from common.dates import today
from compliance.models import Obligation, SeriesCheck
from compliance.planning.columns import MOST_AHEAD
from compliance.planning.models import Plan
from compliance.planning.progress import still_to_do
from compliance.rules import ObligationKind
from compliance.rules.facts import SeriesInterval
from compliance.rules.obligations import next_series_check
from core.database import filter_in
from core.edits import Edit
from core.parties.models import Agreement
from core.scope import Viewer
from stations.models import Change, Placement

INTERVAL = "station__current_dso__agreement__series_interval"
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


def checks_from(due: date, interval: str | None, plans: Sequence[Mapping[str, Any]], day: date) -> Iterator[Check]:
    """Yield the check that is `due` and those after it, without end. `plans` are the station's.

    A check without a plan is taken to be done on its due date, and none before `day`. If two plans have come to apply
    to one check, the second is for the check after it.
    """
    waiting = sorted(plans, key=lambda plan: plan["applies_from"] or date.min)
    interval = interval or SeriesInterval.YEAR

    def plan_for(due: date) -> Mapping[str, Any] | None:
        return waiting.pop(0) if waiting and (waiting[0]["applies_from"] or due) <= due else None

    check = Check(0, due, plan_for(due), interval)
    while True:
        yield check
        before = check.due
        due = next_series_check(max(check.plan["date"] if check.plan else before, day), interval)
        if due <= before:  # A second check in one calendar year moves no due date.
            due = next_series_check(before, interval)
        # Halfway, so that the plan stays this check's when the one before it moves by some months.
        applies_from = due - (due - before) // 2
        counts_from = date(due.year, 1, 1) if interval == SeriesInterval.CALENDAR_YEAR else due - _HALF_A_YEAR
        check = Check(check.ahead + 1, due, plan_for(due), interval, before, applies_from, counts_from)


def series_checks(stations: Iterable[int] | None = None) -> dict[int, list[Check]]:
    """Return the next series check and the later ones that can be planned, by station id. By default, of all."""
    due = Obligation.objects.filter(kind=ObligationKind.SERIES_CHECK).values_list("station", "due", INTERVAL)
    stored = Plan.objects.filter(still_to_do(), kind=ObligationKind.SERIES_CHECK).values(
        "id", "station", "date", "applies_from", "made_for", "counts_from"
    )
    ids = None if stations is None else list(stations)
    plans = defaultdict(list)
    for plan in stored if ids is None else filter_in(stored, "station", ids):
        plans[plan["station"]].append(plan)
    day = today()
    return {
        station: list(islice(checks_from(first, interval, plans[station], day), MOST_AHEAD + 1))
        for station, first, interval in (due if ids is None else filter_in(due, "station", ids))
    }


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    """Keep the later plans in step with what their due dates follow from. This is a write listener."""
    rows = [edit.instance for edit in edits]
    ahead = Plan.objects.exclude(applies_from=None).values_list("station", flat=True)
    if any(isinstance(row, Agreement) for row in rows):
        stations = set(ahead)
    else:
        touched = {row.station_id for row in rows if isinstance(row, Plan | SeriesCheck | Placement | Change)}
        stations = set(filter_in(ahead, "station", touched))
    for checks in series_checks(stations).values():
        for check in reversed(checks[1:]):
            _renew(check)


def _renew(check: Check) -> None:
    if not (plan := check.plan):
        return
    assert check.after and check.counts_from
    fields = {
        "made_for": check.due,
        "applies_from": max(plan["applies_from"], check.after + timedelta(1)),
        # Work on the plan's own day must end it, wherever the check before it has moved.
        "counts_from": min(check.counts_from, plan["date"]),
    }
    if any(plan[name] != value for name, value in fields.items()):
        Plan.objects.filter(pk=plan["id"]).update(**fields)
