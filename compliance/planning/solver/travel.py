"""How far a day's driving is, and how long it takes."""

from collections.abc import Sequence
from itertools import pairwise, permutations
from math import asin, cos, radians, sin, sqrt

from compliance.planning.solver.problem import Place, Rules

EARTH_RADIUS_KM = 6371.0088
# Beyond this many stops, trying every order takes too long. Only a day that is overfull by hand has more.
_TRIED_IN_FULL = 6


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

    def length(order: tuple[int, ...]) -> float:
        return sum(km[a][b] for a, b in pairwise((home, *order, home)))

    if home <= _TRIED_IN_FULL:
        best = min(permutations(range(home)), key=lambda order: round(length(order), 6))
    else:
        best, left = (), list(range(home))
        while left:
            left.remove(nearest := min(left, key=km[best[-1] if best else home].__getitem__))
            best += (nearest,)
    return best, length(best)
