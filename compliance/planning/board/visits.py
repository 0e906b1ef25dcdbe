"""The board's content: each person's visits by day and by week. It takes the same few queries for any fleet."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from hashlib import sha256

from accounts.helpdesk.queries import working_days
from accounts.models import User
from common.messages import Message
from compliance.labels import work_on
from compliance.planning.cells import state_badge, warning_for
from compliance.planning.columns import State
from compliance.planning.crew.queries import crew_between
from compliance.planning.day_load import DayLoad, day_load, hours, place_at
from compliance.planning.figures import minutes_for, planning_rules
from compliance.planning.queries import PLAN_ROWS
from compliance.planning.services.warnings import is_out_of_season
from core.scope import current_viewer
from core.ui.i18n import get_translator
from core.ui.rows import Row

_ROWS = PLAN_ROWS.plus(
    version="version",
    person_id="person",
    **{name: f"station__{name}" for name in ("latitude", "longitude", "check_months")},
)
# A visit has the first of these that one of its plans has.
_STATES = (State.DECLINED, State.DRAFT, State.PROPOSED, State.AGREED)


def mark_of(versions: Iterable[tuple[int, int]]) -> str:
    """Digest the ids and versions of a visit's plans, to tell later whether it is still as it was shown."""
    return sha256(repr(sorted(versions)).encode()).hexdigest()[:16]


class Visit:
    """The plans with the same station, date and person."""

    def __init__(self, plans: Sequence[Row]) -> None:
        first, self.plans = plans[0], plans
        self.id, self.station, self.name = first["id"], first["station"], first["name"] or first["station"]
        self.place, self.may_plan = place_at(first["latitude"], first["longitude"]), first["may_plan"]
        self._least_agreed = min(plans, key=lambda plan: _STATES.index(plan["state"]))
        self.state = self._least_agreed["state"]
        self.pinned = any(plan["pinned"] for plan in plans)
        self.late = next(filter(None, map(warning_for, plans)), None)
        self.out_of_season = any(is_out_of_season(x["kind"], x["date"], x["check_months"]) for x in plans)

    @property
    def badge(self) -> str:
        return state_badge(self._least_agreed, get_translator())

    @property
    def work(self) -> list[Message]:
        return [work_on(plan["kind"], plan["serial"]) for plan in self.plans]

    @property
    def due(self) -> date:
        day: date = min(plan["due"] for plan in self.plans)
        return day

    @property
    def mark(self) -> str:
        return mark_of((plan["id"], plan["version"]) for plan in self.plans)


@dataclass(frozen=True)
class Day:
    """One person's day, with its visits in driving order. Another party's person has no `load`, and is never `away`."""

    date: date
    visits: Sequence[Visit]
    load: DayLoad | None
    closed: bool
    away: bool

    @property
    def needs_attention(self) -> bool:
        amiss = self.closed or self.away or (self.load and self.load.overfull)
        return any(amiss or each.late or each.out_of_season or each.state == State.DECLINED for each in self.visits)

    @property
    def total(self) -> "Total":
        return Total([self])


class Total:
    """The sum of some days of one person."""

    def __init__(self, days: Sequence[Day]) -> None:
        loads = [day.load for day in days if day.load]
        self.first, self.visits = days[0].date, sum(len(day.visits) for day in days)
        self.minutes = sum(load.minutes for load in loads)
        self.hours, self.complete = hours(self.minutes), all(load.complete for load in loads)
        self.km = Decimal(round(sum(load.km or 0 for load in loads)))
        self.days_away = sum(day.away and not day.closed for day in days)
        self.days_free = sum(not (day.away or day.closed) for day in days)
        self.needs_attention = any(day.needs_attention for day in days if day.visits)

    @property
    def fill(self) -> int:
        """Return how full the days are, in quarters of the hours that they have, from 0 to 4."""
        return min(4, -(-4 * self.minutes // (max(self.days_free, 1) * planning_rules().day_minutes)))


@dataclass(frozen=True)
class Lane:
    """A row of the board. Only someone to whom the viewer can give work has an `email`."""

    id: int
    name: str
    email: str
    is_technician: bool
    days: Sequence[Day]


def lanes_between(first: date, last: date) -> list[Lane]:
    """Return the viewer's party's technicians, then its other people who have plans, then the other parties' people.

    All figures come from plans in the viewer's scope, and only the viewer's own party has bases and absences.
    """
    plans = defaultdict[tuple[int, date], defaultdict[str, list[Row]]](lambda: defaultdict(list))
    labels = {}
    for row in _ROWS.rows(date__range=(first, last)):
        plans[row["person_id"], row["date"]][row["station"]].append(row)
        labels[row["person_id"]] = row["person"]
    crew, rules, calendar = crew_between(first, last), planning_rules(), working_days()
    people = User.objects.filter(party=current_viewer().party_id or 0, pk__in={*crew, *labels})
    own = {each.pk: each for each in people.only("name", "email", "is_active")}
    dates = (first + timedelta(days) for days in range((last - first).days + 1))
    closed = {day: not calendar.is_working(day) for day in dates}

    def day_of(person: int, day: date) -> Day:
        visits = [Visit(rows) for rows in plans.get((person, day), {}).values()]
        load, technician = None, crew.get(person)
        if visits and person in own:
            work = sum(minutes_for(plan["kind"], rules) for visit in visits for plan in visit.plans)
            load = day_load(technician.base if technician else None, [each.place for each in visits], work, rules)
            visits = [visits[index] for index in load.order]
        return Day(day, visits, load, closed[day], technician is not None and day in technician.away)

    def lane(person: int) -> Lane:
        user = own.get(person)
        name, email = (user.name, user.email if user.is_active else "") if user else (labels[person], "")
        return Lane(person, name, email, person in crew, [day_of(person, day) for day in closed])

    lanes = map(lane, {*own, *labels})
    return sorted(lanes, key=lambda each: (each.id not in own, not each.is_technician, each.name.casefold(), each.id))
