"""Gives the chosen trips their final days and people. Neither changes the km."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date

import numpy as np

from compliance.planning.solver.network import Network, Route
from compliance.planning.solver.problem import Fixed, Task
from compliance.planning.solver.programme import add_columns, new_model
from compliance.planning.solver.teams import by_person_and_day
from compliance.planning.solver.travel import driving_minutes
from compliance.planning.solver.windows import Floats

Booked = dict[tuple[str, date], list[Task]]

# A day early must count for less than the smallest price, also when it moves a row of other trips.
_PER_DAY_EARLY = 0.01
_PER_SPARE_DAY_USED = 0.1


def as_late_as_is_safe(network: Network, routes: Sequence[Route]) -> list[Route]:
    """Move the trips to their best days. This is a transport problem, so its solution has whole trips."""
    alike: defaultdict[tuple[int, bytes], list[Route]] = defaultdict(list)
    for route in routes:
        alike[route.team, _day_costs(network, route).tobytes()].append(route)
    counts, people = [len(own) for own in alike.values()], network.free.ravel()
    model = new_model(np.append(counts, np.zeros(len(people))), np.append(counts, people).astype(float))
    options, costs, rows = [], [], []
    for row, ((team, data), own) in enumerate(alike.items()):
        by_day = np.frombuffer(data)
        for day in np.flatnonzero(np.isfinite(by_day) & (network.free[team] > 0)).tolist():
            options.append((own, day))
            costs.append(by_day[day])
            rows.append((row, len(alike) + team * len(by_day) + day))
    add_columns(model, costs, rows)
    model.setOptionValue("solver", "simplex")
    model.run()
    moved = zip(options, model.getSolution().col_value, strict=True)
    return [own.pop()._replace(day=day) for (own, day), count in moved for _ in range(round(count))]


def _day_costs(network: Network, route: Route) -> Floats:
    windows = network.windows
    costs: Floats = network.day_prices(np.array([route.jobs]))[0]
    for task in (task for job in route.jobs for task in network.jobs[job].tasks):
        ahead = task.due.toordinal() - windows.ordinals
        if windows.is_overdue(task):  # the longer it has waited, the more a further day counts
            costs += np.arange(len(costs)) * np.clip(-ahead[0], 1, 3_650) * _PER_DAY_EARLY
        else:
            costs += _PER_DAY_EARLY * ahead + _PER_SPARE_DAY_USED * np.maximum(windows.rules.spare_days - ahead, 0)
    return costs


def shared_out(network: Network, routes: Sequence[Route], fixed: Sequence[Fixed]) -> Booked:
    """Give each trip to whoever has worked least so far, among those for whom it is the same drive."""
    windows, people = network.windows, network.windows.problem.people
    busy, load = set(by_person_and_day(fixed)), Counter[str]()
    for visit in fixed:
        load[visit.person] += visit.minutes
    booked: Booked = {}
    movable = []
    for route in sorted(routes, key=lambda route: (route.day, route.jobs)):
        team, day = network.teams[route.team], windows.days[route.day]
        tasks = [task for job in route.jobs for task in network.jobs[job].tasks]
        free = (name for name in team.names if windows.present[name][route.day] and (name, day) not in busy)
        name = team.names[0] if team.stations else min(free, key=load.__getitem__)
        minutes = sum(task.minutes for task in tasks) + round(driving_minutes(route.km, windows.rules))
        busy.add((name, day))
        booked[name, day], load[name] = tasks, load[name] + minutes
        if not team.stations:
            movable.append((name, day, minutes))
    # People with other regions or absences, or any two for a station without coordinates, can still even out.
    for name, day, minutes in movable:
        stations = {task.station for task in booked[name, day]}
        is_anywhere = not any(windows.problem.sites[station].place for station in stations)
        others = [
            other
            for other, present in windows.present.items()
            if load[other] + minutes < load[name]
            and (is_anywhere or people[other].base == people[name].base)
            and present[windows.index[day]]
            and (other, day) not in busy
            and all(windows.serves(other, station) for station in stations)
        ]
        if others:
            other = min(others, key=load.__getitem__)
            busy ^= {(name, day), (other, day)}
            booked[other, day] = booked.pop((name, day))
            load.update({name: -minutes, other: minutes})
    return booked
