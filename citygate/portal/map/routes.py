"""A day's routes, from the plans in the viewer's scope. Only the viewer's own party has bases."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Q

from accounts.queries import add_user_labels, user_lookups
from common.dates import iso_date, today
from common.faults import Refused
from common.messages import Message, say
from compliance.labels import work_on
from compliance.planning.crew.queries import crew_between
from compliance.planning.day_load import day_load, place_at
from compliance.planning.figures import planning_rules
from compliance.planning.models import Plan
from compliance.planning.queries import DONE_ROWS, PLAN_ROWS
from compliance.planning.solver.problem import Place
from compliance.rules.history import group
from core.ui.rows import Row, RowSource
from core.ui.selection import Filter, Selection, whole_number

_PARAMETERS = (Filter("person", say("Person"), parse=whole_number), Filter("date", say("Date"), parse=iso_date))
_PLACED = {"person_id": "person", "latitude": "station__latitude", "longitude": "station__longitude"}
_PEOPLE = RowSource(
    Plan, {"id": "person"} | user_lookups("person", "person"), finish=lambda rows: add_user_labels(rows, "person")
)


@dataclass(frozen=True)
class Stop:
    station: str
    name: str
    place: Place | None
    work: Sequence[Message]
    done: bool


@dataclass(frozen=True)
class Route:
    """One person's stops in driving order. Without a `base` there are no `km`."""

    person_id: int
    person: str
    base: Place | None
    stops: Sequence[Stop]
    km: int | None

    @property
    def line(self) -> list[Place]:
        """Return the places to draw a line through, from the base and back."""
        places = (self.base, *(stop.place for stop in self.stops), self.base)
        return [place for place in places if place]


def person_and_date(query: Mapping[str, str]) -> tuple[int | None, date | None]:
    selection = Selection.read({**query, "sort": ""}, _PARAMETERS, (), {})
    if selection.faults:
        raise Refused(selection.faults)
    given = {name: value for name, _lookup, value in selection.conditions}
    return given.get("person"), given.get("date")


def people_with_plans() -> list[Row]:
    return _PEOPLE.named(_PEOPLE.select().order_by("person__name", "person").distinct())


def next_day_out(person: int, after: date) -> date | None:
    day: date | None = PLAN_ROWS.select(person=person, date__gt=after).values_list("date", flat=True).first()
    return day


def routes_on(day: date, person: int | None = None) -> list[Route]:
    """Return everyone's route, or one person's. A stop stays once its work is done, so the order holds all day."""
    chosen = Q(date=day) if person is None else Q(date=day, person=person)
    # Work that was done ahead of its plan needs no visit any more.
    sources = (PLAN_ROWS,) if day > today() else (PLAN_ROWS, DONE_ROWS)
    plans = [row | {"done": source is DONE_ROWS} for source in sources for row in source.plus(**_PLACED).rows(chosen)]
    plans.sort(key=lambda plan: (plan["person_id"], plan["station"], plan["id"]))
    bases = {user: each.base for user, each in crew_between(day, day).items()} if plans else {}
    return [_route(own, bases.get(user)) for user, own in group(plans, lambda plan: plan["person_id"]).items()]


def _route(plans: Sequence[Row], base: Place | None) -> Route:
    stops = [_stop(own) for own in group(plans, lambda plan: plan["station"]).values()]
    places = [stop.place for stop in stops]
    # As in My day, a round without a base starts at the first station.
    load = day_load(base or next(filter(None, places), None), places, 0, planning_rules())
    km = round(load.km) if base and load.km is not None else None
    return Route(plans[0]["person_id"], plans[0]["person"], base, [stops[index] for index in load.order], km)


def _stop(plans: Sequence[Row]) -> Stop:
    first, work = plans[0], [work_on(plan["kind"], plan["serial"]) for plan in plans]
    place = place_at(first["latitude"], first["longitude"])
    return Stop(first["station"], first["name"], place, work, all(plan["done"] for plan in plans))
