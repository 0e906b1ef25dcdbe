"""The technicians of the viewer's party, as rows and as the solver takes them."""

import re
from collections import defaultdict
from datetime import date, timedelta

from common.text import fold
from compliance.planning.models import Absence, Technician
from compliance.planning.solver.problem import Person, Place
from stations.models import Station


def regions_in(text: str) -> list[str]:
    return [name for part in re.split(r"[,;\n]", text) if (name := part.strip())]


def station_regions() -> list[str]:
    return sorted(Station.objects.exclude(region="").values_list("region", flat=True).distinct())


def crew_between(first: date, last: date) -> dict[int, Person]:
    """Return the active technicians by user id, each with the days of that period on which they are away.

    Their regions are also given as the stations spell them, so that `Station.region` can be looked up as it is.
    """
    away = defaultdict[int, set[date]](set)
    for absence in Absence.objects.filter(first__lte=last, last__gte=first):
        start, end = max(absence.first, first), min(absence.last, last)
        away[absence.technician_id].update(start + timedelta(days) for days in range((end - start).days + 1))
    technicians = list(Technician.objects.filter(user__is_active=True).order_by("user"))
    spellings = station_regions() if any(each.regions for each in technicians) else []

    def person(technician: Technician) -> Person:
        named = regions_in(technician.regions)
        folded = set(map(fold, named))
        regions = frozenset(named).union(each for each in spellings if fold(each) in folded)
        base = Place(float(technician.latitude), float(technician.longitude))
        return Person(base, regions, frozenset(away[technician.pk]))

    return {each.user_id: person(each) for each in technicians}
