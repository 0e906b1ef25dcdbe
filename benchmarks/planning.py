"""`python -m benchmarks.planning` plans fictional fleets, and compares the km with the bound and a trip per check.

Stations and bases are scattered evenly over 200 by 140 km, which is about Belgium, and due dates over the year.
"""

import random
import time
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from compliance.planning.solver import solve
from compliance.planning.solver.problem import Person, Place, Problem, Site, Solution, Task
from compliance.planning.solver.travel import road_km

_FIRST, _LAST = date(2027, 1, 1), date(2027, 12, 31)


class Case(NamedTuple):
    """`due_within` is the number of days at the end of the year in which the work falls due."""

    name: str
    checks: int
    people: int
    target: str = ""
    due_within: int = 350
    tests: int = 0
    overdue: int = 0
    interval: str = "year"


CASES = (
    Case("400 checks", 400, 5, "10 s, 2%"),
    Case("4,000 checks", 4_000, 25, "120 s"),
    Case("scarce days: 400 checks due in 100 days", 400, 3, due_within=100),
    Case("scarce days: 4,000 checks", 4_000, 10, "120 s"),
    Case("too few days: 400 checks due in 30 days, 20 overdue", 400, 3, due_within=30, overdue=20),
    Case("600 checks due on 31 December", 600, 5, due_within=1, interval="calendar_year"),
    Case("400 checks and 800 tests", 400, 5, tests=800),
)


def problem_for(case: Case, seed: int = 1) -> Problem:
    chance = random.Random(seed)

    def place(margin: float = 0) -> Place:
        return Place(50.1 + 1.26 * chance.uniform(margin, 1 - margin), 3 + 2.84 * chance.uniform(margin, 1 - margin))

    def due() -> date:
        return _LAST - timedelta(chance.randrange(case.due_within))

    sites = {f"S{number}": Site(place()) for number in range(case.checks)}
    tasks = [Task(station, station, due(), 180, interval=case.interval) for station in sites]
    tasks[: case.overdue] = [replace(task, due=_FIRST - timedelta(10)) for task in tasks[: case.overdue]]
    tasks += [Task(number, f"S{number % case.checks}", due(), 45) for number in range(case.tests)]
    people = {}
    for number in range(case.people):
        leaves = date(2027, 6, 15) + timedelta(chance.randrange(60))
        people[f"P{number}"] = Person(place(0.15), away=frozenset(leaves + timedelta(day) for day in range(21)))
    return Problem(tasks, sites, people, _FIRST, _LAST)


def trip_per_task(problem: Problem, solution: Solution) -> float:
    """Return the km if each task that was placed had a trip of its own, from the nearest base."""
    places = (problem.sites[stop.station].place for trip in solution.trips for stop in trip.stops for _ in stop.tasks)
    bases = [person.base for person in problem.people.values()]
    return sum(2 * min(road_km(base, place, problem.rules) for base in bases) for place in places if place)


def measure(case: Case) -> str:
    problem = problem_for(case)
    clock, processor = time.perf_counter(), time.process_time()
    solution = solve(problem)
    seconds = f"{time.perf_counter() - clock:.1f} | {time.process_time() - processor:.1f}"
    above = f"{solution.km / solution.bound - 1:.2%}" if solution.bound else "not known"
    saved = f"{1 - solution.km / trip_per_task(problem, solution):.0%}"
    counts = f"{len(solution.trips):,} | {len(solution.unplaced)} | {solution.km:,.0f}"
    return f"| {case.name} | {case.people} | {seconds} | {counts} | {above} | {saved} | {case.target} |"


def main() -> None:
    print("| case | people | s | CPU s | days | unplaced | km | above the bound | below a trip each | target |")
    print("| --- " * 10 + "|")
    for case in CASES:
        print(measure(case), flush=True)


if __name__ == "__main__":
    main()
