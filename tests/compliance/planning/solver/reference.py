"""The rules of planning written out plainly, without the solver's code: a checker, and a search of every plan."""

import random
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from itertools import combinations, pairwise, permutations
from math import atan2, cos, hypot, inf, radians, sin

import pytest

from compliance.planning.solver.problem import Fixed, Person, Place, Problem, Site, Task

BASE = Place(50.5, 4.5)
MONDAY = date(2027, 3, 1)


def north(km):
    """Return the place that is this far by road from the base. A degree of latitude is 111.195 km."""
    return Place(BASE.latitude + km / 1.3 / 111.19508, BASE.longitude)


def road(a, b):
    p, q, turn = radians(a[0]), radians(b[0]), radians(b[1] - a[1])
    across = hypot(cos(q) * sin(turn), cos(p) * sin(q) - sin(p) * cos(q) * cos(turn))
    return 1.3 * 6371.0088 * atan2(across, sin(p) * sin(q) + cos(p) * cos(q) * cos(turn))


def driven(problem, person, stations):
    base = problem.people[person].base
    places = [place for station in stations if (place := problem.sites[station].place)]
    return sum(road(a, b) for a, b in pairwise([base, *places, base]))


def working_days(problem):
    days = (problem.first + timedelta(step) for step in range((problem.last - problem.first).days + 1))
    return [day for day in days if problem.days.is_working(day)]


def may(problem, task, person, day):
    regions, region = problem.people[person].regions, problem.sites[task.station].region
    return (
        day not in problem.people[person].away | task.refused
        and (not regions or not region or region in regions)
        and (not task.months or day.month in task.months)
        and (task.due < problem.first or 0 <= (task.due - day).days <= 60)
    )


def is_displaced(problem, task, day):
    return problem.first <= task.due < day


def fixed_on(problem, person, day):
    return [visit for visit in problem.fixed if (visit.person, visit.date) == (person, day)]


def day_km(problem, person, work):
    """Return the fewest km for these tasks and fixed visits, or infinity if they do not fit in a day."""
    stations, minutes = {each.station for each in work}, sum(each.minutes for each in work)
    if minutes > 540 or (len(stations) > 1 and not all(problem.sites[code].place for code in stations)):
        return inf
    km = min(driven(problem, person, order) for order in permutations(stations))
    return km if minutes + km <= 540 + 1e-6 else inf


def check(problem, solution):
    placed = [task for trip in solution.trips for stop in trip.stops for task in stop.tasks]
    assert Counter([*placed, *(each.task for each in solution.unplaced)]) == Counter(problem.tasks)
    keys, days = [(trip.date, trip.person) for trip in solution.trips], working_days(problem)
    assert keys == sorted(set(keys))
    catching_up = {x.date for x in solution.trips for y in x.stops for task in y.tasks if task.due < problem.first}
    for day, person, stops, km, minutes in solution.trips:
        tasks, stations = [task for stop in stops for task in stop.tasks], [stop.station for stop in stops]
        work = [*tasks, *fixed_on(problem, person, day)]
        assert tasks and day in days
        for task in tasks:
            if is_displaced(problem, task, day):
                assert any(may(problem, task, name, lost) for name in problem.people for lost in catching_up)
            assert may(problem, replace(task, due=date.min) if task.due < day else task, person, day)
        assert all(task.station == stop.station for stop in stops for task in stop.tasks)
        assert sorted(stations) == sorted({each.station for each in work})
        assert len(stations) == 1 or all(problem.sites[code].place for code in stations)
        assert km == pytest.approx(driven(problem, person, stations), abs=1e-5)
        assert minutes - 1 < sum(each.minutes for each in work) + km <= minutes + 1e-5 and minutes <= 540
    for task, _ in solution.unplaced:
        for person in (name for name in problem.people if day_km(problem, name, [task]) < inf):
            idle = (day for day in days if (day, person) not in keys and not fixed_on(problem, person, day))
            assert not any(may(problem, task, person, day) for day in idle)
    assert solution.bound is None or solution.bound <= solution.km + 1e-6


def _score(problem, person, day, tasks):
    """Return what a day does for each goal, in their order: overdue work done, its days of delay, other work, km."""
    fixed, overdue = fixed_on(problem, person, day), sum(task.due < problem.first for task in tasks)
    km = day_km(problem, person, [*tasks, *fixed])
    km -= day_km(problem, person, fixed) if km < inf else 0
    return -overdue, overdue * working_days(problem).index(day), overdue - len(tasks), km


def score(problem, solution):
    """Displaced work only gets the time that is left, so it does not count."""
    days = [
        (x.person, x.date, [task for stop in x.stops for task in stop.tasks if not is_displaced(problem, task, x.date)])
        for x in solution.trips
    ]
    return tuple(map(sum, zip((0, 0, 0, 0), *(_score(problem, *each) for each in days), strict=True)))


def best_score(problem):
    """Try every way to fill the days with a few series checks."""
    slots = [(person, day) for day in working_days(problem) for person in problem.people]
    score_of = cache(lambda slot, tasks: _score(problem, *slots[slot], tasks))

    @cache
    def best(slot, left):
        if slot == len(slots):
            return 0, 0, 0, 0
        options, possible = [best(slot + 1, left)], [task for task in left if may(problem, task, *slots[slot])]
        for tasks in (each for size in (1, 2, 3) for each in combinations(possible, size)):
            if (own := score_of(slot, tasks))[-1] < inf:
                rest = best(slot + 1, tuple(task for task in left if task not in tasks))
                options.append(tuple(map(sum, zip(own, rest, strict=True))))
        return min(options)

    return best(0, tuple(problem.tasks))


def random_problem(seed, stations, days, tests=0):
    """Make a problem with a bit of everything, from a Monday on."""
    chance, period = random.Random(seed), [MONDAY + timedelta(step) for step in range(days)]

    def place():
        return Place(50.5 + chance.uniform(-0.5, 0.5), 4.5 + chance.uniform(-0.8, 0.8))

    def some_days():
        return frozenset(chance.sample(period, chance.choice((0, 0, days // 4))))

    def task(key, station, minutes):
        due = MONDAY - timedelta(5) if chance.random() < 0.15 else chance.choice(period)
        return Task(key, station, due, minutes, refused=some_days())

    sites = {
        f"S{number}": Site(place() if chance.random() < 0.9 else None, chance.choice(("", "east", "west")))
        for number in range(stations + 1)
    }
    bases = place(), place()
    people = {
        name: Person(chance.choice(bases), frozenset(chance.choice(((), (), ("east",)))), some_days())
        for name in ("Ann", "Bob", "Cas")[: chance.randint(1, 3)]
    }
    tasks = [task(code, code, 180) for code in list(sites)[1:]]
    tasks += [task(number, chance.choice(list(sites)), 45) for number in range(tests)]
    fixed = [
        Fixed(chance.choice(list(sites)), chance.choice(period), chance.choice(list(people)), chance.choice((45, 180)))
        for _ in range(chance.choice((0, stations // 3)))
    ]
    return Problem(tasks, sites, people, period[0], period[-1], fixed)
