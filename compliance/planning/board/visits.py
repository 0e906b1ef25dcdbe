"""The board's content: each person's visits by day and by week. It takes the same few queries for any fleet."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from hashlib import sha256
from operator import itemgetter
from typing import NamedTuple

from django.db.models import Q

from accounts.helpdesk.queries import working_days
from accounts.models import User
from accounts.queries import user_label
from common.dates import today
from common.messages import Translator, say
from compliance.planning.cells import lateness
from compliance.planning.columns import State
from compliance.planning.crew.queries import crew_between
from compliance.planning.day_load import DayLoad, day_load, hours, place_at
from compliance.planning.figures import minutes_for, planning_rules
from compliance.planning.models import Plan
from compliance.planning.progress import still_to_do
from compliance.planning.queries import may_change
from compliance.planning.services.warnings import is_out_of_season
from compliance.planning.solver.problem import Place, Rules
from compliance.rules.history import group
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, same

_ROWS = RowSource(
    Plan,
    same("id", "version", "kind", "serial", "date", "due", "state", "offered_date", "pinned")
    | {name: f"station__{name}" for name in ("name", "latitude", "longitude", "check_months")}
    | {"station": "station__code", "person_id": "person", "person_side": "person__party__role"},
    order=("date", "station__code", "id"),
    where=still_to_do,
    reusable=True,
)
_PERSON = ("pk", "name", "email", "is_active", "party", "party__name", "party__role")
# A visit has the first of these that one of its plans has.
_STATES = (State.DECLINED, State.DRAFT, State.PROPOSED, State.AGREED)


def mark_of(versions: Iterable[tuple[int, int]]) -> str:
    """Digest the ids and versions of a visit's plans, to tell later whether it is still as it was shown."""
    return sha256(repr(sorted(versions)).encode()).hexdigest()[:16]


class Visit:
    """The plans with the same station, date and person. `day` is today."""

    def __init__(self, plans: Sequence[Row], may_plan: bool, day: date) -> None:
        first, self.plans, self.may_plan = plans[0], plans, may_plan
        self.id, self.station, self.name = first["id"], first["station"], first["name"] or first["station"]
        self.least_agreed = min(plans, key=lambda plan: _STATES.index(plan["state"]))
        self.due: date = min([plan["due"] for plan in plans])
        self.pinned = any(plan["pinned"] for plan in plans)
        self.late = lateness(first["date"], self.due, day)
        months = first["check_months"]
        self.out_of_season = bool(months) and any(is_out_of_season(x["kind"], x["date"], months) for x in plans)

    @property
    def place(self) -> Place | None:
        return place_at(self.plans[0]["latitude"], self.plans[0]["longitude"])

    @property
    def needs_attention(self) -> bool:
        return bool(self.late) or self.out_of_season or self.least_agreed["state"] == State.DECLINED

    @property
    def mark(self) -> str:
        return mark_of([(plan["id"], plan["version"]) for plan in self.plans])


class Day(NamedTuple):
    """One person's day, with its visits in driving order. Another party's person has no `load`, and is never `away`."""

    date: date
    closed: bool
    away: bool = False
    visits: Sequence[Visit] = ()
    load: DayLoad | None = None

    @property
    def needs_attention(self) -> bool:
        amiss = self.closed or self.away or (self.load and self.load.overfull)
        return any(amiss or each.needs_attention for each in self.visits)


class Total:
    """The sum of some days of one person."""

    def __init__(self, days: Sequence[Day]) -> None:
        self._days, self._loads = days, [day.load for day in days if day.load]
        self.first, self.minutes = days[0].date, sum([load.minutes for load in self._loads])

    @property
    def visits(self) -> int:
        return sum([len(day.visits) for day in self._days])

    @property
    def hours(self) -> Decimal:
        return hours(self.minutes)

    @property
    def days_away(self) -> int:
        return sum(day.away and not day.closed for day in self._days)

    @property
    def days_free(self) -> int:
        return sum(not (day.away or day.closed) for day in self._days)

    @property
    def needs_attention(self) -> bool:
        return any(day.needs_attention for day in self._days if day.visits)

    @property
    def fill(self) -> int:
        """Return how full the days are, in quarters of the hours that they have, from 0 to 4."""
        return min(4, -(-4 * self.minutes // (max(self.days_free, 1) * planning_rules().day_minutes)))

    def text(self, words: Translator) -> str:
        """Return the hours and the distance. They are only a minimum if a base or a station's place is missing."""
        if not self.minutes:
            return ""
        at_least = "" if all(load.complete for load in self._loads) else "≥\N{NO-BREAK SPACE}"
        km = round(sum([load.km or 0 for load in self._loads]))
        distance = f" · {words.value(Decimal(km))}\N{NO-BREAK SPACE}km" if km else ""
        return at_least + words(say("{hours} h", hours=self.hours)) + distance


@dataclass(frozen=True)
class Lane:
    """A row of the board. Only someone to whom the viewer can give work has an `email`."""

    id: int
    name: str
    email: str
    is_technician: bool
    days: Sequence[Day] = ()


def worth_a_row(lane: Lane, total: Total) -> bool:
    """Keep those to whom a visit can be moved, and the others only if they have work."""
    return bool(lane.email or total.visits)


class Roster:
    """Who has a row on the board between two days. Only the viewer's own party has bases and absences.

    `lanes` have no days yet. They are the party's technicians, then its other people who have plans in the viewer's
    scope, then the other parties' people.
    """

    def __init__(self, first: date, last: date) -> None:
        self._first, self._last, self._crew = first, last, crew_between(first, last)
        own_party = current_viewer().party_id or 0
        planned = Q(pk__in=_ROWS.queryset().filter(date__range=(first, last)).values("person"))
        people = User._base_manager.filter(planned | Q(party=own_party, pk__in=self._crew))
        lanes, self._own = [], set[int]()
        for pk, name, email, is_active, party, party_name, side in people.values_list(*_PERSON):
            if party == own_party:
                self._own.add(pk)
                lanes.append(Lane(pk, name, email if is_active else "", pk in self._crew))
            else:
                lanes.append(Lane(pk, user_label(name, party_name, party, side), "", pk in self._crew))
        self.lanes = sorted(lanes, key=lambda x: (x.id not in self._own, not x.is_technician, x.name.casefold(), x.id))

    def with_days(self, lanes: Sequence[Lane]) -> list[Lane]:
        rows = _ROWS.rows(date__range=(self._first, self._last), person__in=[each.id for each in lanes])
        plans, calendar, rules = group(rows, itemgetter("person_id")), working_days(), planning_rules()
        dates = (self._first + timedelta(days) for days in range((self._last - self._first).days + 1))
        free = {day: Day(day, not calendar.is_working(day)) for day in dates}
        return [replace(each, days=self._days(each.id, plans.get(each.id, []), free, rules)) for each in lanes]

    def _days(self, person: int, plans: list[Row], free: dict[date, Day], rules: Rules) -> list[Day]:
        technician, now = self._crew.get(person), today()
        days = free | {day: Day(day, free[day].closed, True) for day in (technician.away if technician else ())}
        may_plan = bool(plans) and may_change(plans[0]["person_side"])
        for day, on_it in group(plans, itemgetter("date")).items():
            visits, load = [Visit(each, may_plan, now) for each in group(on_it, itemgetter("station")).values()], None
            if person in self._own:
                work = sum([minutes_for(plan["kind"], rules) for plan in on_it])
                load = day_load(technician.base if technician else None, [each.place for each in visits], work, rules)
                visits = [visits[index] for index in load.order]
            days[day] = Day(day, days[day].closed, days[day].away, visits, load)
        return list(days.values())
