"""Who can make a trip on which day."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

import numpy as np

from compliance.planning.solver.problem import Fixed, Place
from compliance.planning.solver.travel import day_route
from compliance.planning.solver.windows import Ints, Windows


class Team(NamedTuple):
    """People who can stand in for each other, with how many of them are `free` on each day.

    One person's day with fixed visits is a team of its own, which has those `stations` and their `minutes` already.
    """

    names: tuple[str, ...]
    base: Place
    free: Ints
    stations: tuple[str, ...] = ()
    minutes: int = 0


def by_person_and_day(visits: Iterable[Fixed]) -> dict[tuple[str, date], list[Fixed]]:
    days = defaultdict(list)
    for visit in sorted(visits):
        days[visit.person, visit.date].append(visit)
    return dict(days)


def teams_of(fixed: Iterable[Fixed], windows: Windows) -> list[Team]:
    problem = windows.problem
    free = {name: present.astype(np.intp) for name, present in windows.present.items()}
    begun = []
    for (name, day), visits in by_person_and_day(fixed).items():
        if name in free and day in windows.index and free[name][windows.index[day]]:
            free[name][windows.index[day]] = 0
            base, only = problem.people[name].base, (windows.ordinals == day.toordinal()).astype(np.intp)
            stations, _ = day_route(base, {visit.station for visit in visits}, problem)
            begun.append(Team((name,), base, only, stations, sum(visit.minutes for visit in visits)))
    alike = defaultdict(list)
    for name in free:
        alike[problem.people[name].base, windows.regions[name]].append(name)
    whole = [Team(tuple(names), base, np.sum([free[x] for x in names], axis=0)) for (base, _), names in alike.items()]
    return whole + begun
