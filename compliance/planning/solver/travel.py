"""How far a day's driving is, and how long it takes."""

from collections.abc import Collection, Sequence
from functools import cache
from itertools import pairwise
from math import asin, cos, radians, sin, sqrt

from compliance.planning.solver.limits import MOST_STOPS
from compliance.planning.solver.problem import Place, Problem, Rules

EARTH_RADIUS_KM = 6371.0088


def road_km(a: Place, b: Place, rules: Rules) -> float:
    north, east = radians(b.latitude - a.latitude), radians(b.longitude - a.longitude)
    chord = sin(north / 2) ** 2 + cos(radians(a.latitude)) * cos(radians(b.latitude)) * sin(east / 2) ** 2
    return rules.detour * 2 * EARTH_RADIUS_KM * asin(min(1, sqrt(chord)))


def driving_minutes(km: float, rules: Rules) -> float:
    return 60 * km / rules.speed_kmh


def shortest_round(base: Place, stops: Sequence[Place], rules: Rules) -> tuple[tuple[int, ...], float]:
    """Return the order in which to visit the stops, as their indexes, and the km from the base and back."""
    places = [*stops, base]
    km = [[road_km(a, b, rules) for b in places] for a in places]
    home = len(stops)

    @cache
    def onward(start: int, left: tuple[int, ...]) -> tuple[float, tuple[int, ...]]:
        if not left:
            return km[start][home], ()
        ways = ((stop, *onward(stop, tuple(each for each in left if each != stop))) for stop in left)
        return min((round(km[start][stop] + rest, 6), (stop, *order)) for stop, rest, order in ways)

    if home <= MOST_STOPS:
        best = onward(home, tuple(range(home)))[1]
    else:  # only a day that was filled by hand has too many stops to try every order
        best, left = (), list(range(home))
        while left:
            left.remove(nearest := min(left, key=km[best[-1] if best else home].__getitem__))
            best += (nearest,)
    return best, sum(km[a][b] for a, b in pairwise((home, *best, home)))


def day_route(base: Place, stations: Collection[str], problem: Problem) -> tuple[tuple[str, ...], float]:
    """Return the stations in driving order, and the km. Those without coordinates come last, and add none."""
    places = {station: place for station in sorted(stations) if (place := problem.sites[station].place)}
    order, km = shortest_round(base, list(places.values()), problem.rules)
    known = list(places)
    return (*(known[index] for index in order), *sorted(set(stations) - places.keys())), km
