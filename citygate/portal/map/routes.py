"""A day's routes, from the plans in the viewer's scope. Only the viewer's own party has bases."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Min, Q

from accounts.queries import add_user_labels, user_lookups
from common.dates import iso_date, today
from common.faults import Refused
from common.messages import Message, say
from compliance.labels import work_on
from compliance.planning.crew.queries import bases
from compliance.planning.day_load import driving_order, place_at
from compliance.planning.figures import planning_rules
from compliance.planning.models import Plan, Progress
from compliance.planning.progress import still_to_do
from compliance.planning.solver.problem import Place
from compliance.rules.history import group
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter, Selection, whole_number

_PARAMETERS = (Filter("person", say("Person"), parse=whole_number), Filter("date", say("Date"), parse=iso_date))
_PLANS = RowSource(
    Plan,
    same("kind", "serial", "progress")
    | {name: f"station__{name}" for name in ("name", "latitude", "longitude")}
    | {"station": "station__code", "person_id": "person"}
    | user_lookups("person", "person"),
    order=("person", "station__code", "id"),
    finish=lambda rows: add_user_labels(rows, "person"),
)
_PEOPLE = RowSource(
    Plan,
    {"id": "person"} | user_lookups("person", "person"),
    finish=lambda rows: add_user_labels(rows, "person"),
    # One plan stands for each person, so that the others need no joins.
    where=lambda: Q(pk__in=Plan.objects.values("person").annotate(first=Min("pk")).values("first")),
    reusable=True,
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


def people_with_plans() -> list[tuple[int, str]]:
    """Return their ids and labels, by label: the order of the names would tell something of those that it hides."""
    return sorted(
        ((row["id"], row["person"]) for row in _PEOPLE.rows()), key=lambda each: (each[1].casefold(), each[0])
    )


def next_day_out(person: int, after: date) -> date | None:
    later = Plan.objects.filter(still_to_do(), person=person, date__gt=after)
    day: date | None = later.order_by("date").values_list("date", flat=True).first()
    return day


def routes_on(day: date, person: int | None = None) -> list[Route]:
    """Return everyone's route, or one person's. A stop stays once its work is done, so the order holds all day."""
    chosen = Q(date=day) if person is None else Q(date=day, person=person)
    # Work that was done ahead of its plan needs no visit any more.
    plans = _PLANS.rows(chosen, progress__in=[Progress.TO_DO] if day > today() else [Progress.TO_DO, Progress.DONE])
    known = bases() if plans else {}
    return [_route(own, known.get(user)) for user, own in group(plans, lambda plan: plan["person_id"]).items()]


def _route(plans: Sequence[Row], base: Place | None) -> Route:
    stops = [_stop(own) for own in group(plans, lambda plan: plan["station"]).values()]
    load = driving_order(base, [stop.place for stop in stops], planning_rules())
    km = round(load.km) if base and load.km is not None else None
    return Route(plans[0]["person_id"], plans[0]["person"], base, [stops[index] for index in load.order], km)


def _stop(plans: Sequence[Row]) -> Stop:
    first, work = plans[0], [work_on(plan["kind"], plan["serial"]) for plan in plans]
    place = place_at(first["latitude"], first["longitude"])
    return Stop(first["station"], first["name"], place, work, all(plan["progress"] == Progress.DONE for plan in plans))
