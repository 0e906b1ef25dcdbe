"""The technicians of the viewer's party, as rows and as the solver takes them."""

from collections import defaultdict
from datetime import date

from django.db.models import Q

from common.dates import iso_date, today
from common.messages import say
from compliance.planning.models import Absence, Technician
from compliance.planning.solver.crew_table import regions_in
from compliance.planning.solver.periods import Period
from compliance.planning.solver.problem import Person, Place
from core.ui.rows import RowSource, same
from core.ui.selection import Filter
from stations.models import Station

TECHNICIAN_ROWS = RowSource(
    Technician,
    same("id", "base", "latitude", "longitude", "regions")
    | {"person": "user__email", "name": "user__name", "active": "user__is_active"},
    order=("user__name", "id"),
)
TECHNICIAN_SEARCH = ("name", "person", "base", "regions")

ABSENCE_ROWS = RowSource(
    Absence,
    {"id": "id", "from": "first", "until": "last"}
    | {"person": "technician__user__email", "name": "technician__user__name"},
    order=("-first", "id"),
)
ABSENCE_SEARCH = ("name", "person")

_AWAY = RowSource(Absence, same("technician", "first", "last"))
_ACTIVE = RowSource(
    Technician,
    same("id", "user", "latitude", "longitude", "regions"),
    order=("user",),
    where=lambda: Q(user__is_active=True),
    reusable=True,
)


def technician_names() -> dict[str, str]:
    """Return the active technicians' names by e-mail address. Namesakes get their address too."""
    people = dict(TECHNICIAN_ROWS.only("person", "name").select(user__is_active=True))
    names = list(people.values())
    return {email: name if names.count(name) == 1 else f"{name} ({email})" for email, name in people.items()}


ABSENCE_FILTERS = (
    Filter("person", say("Person"), choices=technician_names),
    Filter("from", say("From"), "until", "gte", parse=iso_date),
    Filter("to", say("Until"), "from", "lte", parse=iso_date),
)


def coming_absences() -> defaultdict[int, list[Period]]:
    """Return the first and last day of each absence that has not ended, by the technician's id."""
    periods = defaultdict(list)
    for absence in Absence.objects.filter(last__gte=today()).order_by("first"):
        periods[absence.technician_id].append(Period(absence.first, absence.last))
    return periods


def station_regions() -> list[str]:
    return sorted(Station.objects.exclude(region="").values_list("region", flat=True).distinct())


def crew_between(first: date, last: date) -> dict[int, Person]:
    """Return the active technicians by user id, each with the days of that period on which they are away."""
    away = defaultdict[int, set[date]](set)
    for technician, start, end in _AWAY.select(first__lte=last, last__gte=first):
        away[technician].update(Period(start, end).days_within(first, last))
    return {
        user: Person(Place(float(latitude), float(longitude)), frozenset(regions_in(regions)), frozenset(away[pk]))
        for pk, user, latitude, longitude, regions in _ACTIVE.select()
    }


def bases() -> dict[int, Place]:
    """Return the active technicians' bases by user id."""
    return {user: Place(float(north), float(east)) for _pk, user, north, east, _regions in _ACTIVE.select()}
