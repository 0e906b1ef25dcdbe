"""Jobs and teams as arrays, in which many trips can be tried at once."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from common.text import fold
from compliance.planning.solver.jobs import Job
from compliance.planning.solver.limits import MOST_STOPS
from compliance.planning.solver.problem import Place
from compliance.planning.solver.teams import Team
from compliance.planning.solver.travel import EARTH_RADIUS_KM
from compliance.planning.solver.windows import Flags, Floats, Ints, Windows

_NEIGHBOURS = 24
_BASE = -1
_NO_ROAD = 1e6
# Of plans with the same km, this prefers the one whose trips have work that falls due together, and so can be late.
KM_PER_DAY_APART = 1e-4


class Route(NamedTuple):
    """A trip that the plan may have. All are indexes, and `km` is what the jobs add to the team's fixed visits."""

    team: int
    day: int
    jobs: tuple[int, ...]
    km: float


class Network:
    """A point is a job, a team's base or a fixed visit, in that order. A tour is a row of points, from base to base."""

    def __init__(self, jobs: Sequence[Job], teams: Sequence[Team], windows: Windows) -> None:
        self.jobs, self.windows, self.rules = jobs, windows, windows.rules
        self.minutes = np.array([job.minutes for job in jobs])
        self.penalties = np.array([sum(map(windows.penalty, job.tasks)) for job in jobs], dtype=float)
        # Many jobs have the same prices, so these are kept once, and `window` has each job's row.
        rows: dict[bytes, int] = {}
        self.window = np.array([rows.setdefault(job.prices.tobytes(), len(rows)) for job in jobs])
        self.prices = np.array([np.frombuffer(row) for row in rows])
        self.opens, self.closes = self._span(self.prices < np.inf)
        self.teams = [team for team in teams if self._has_time(team)]
        self.free = np.array([team.free for team in self.teams]).reshape(len(self.teams), len(windows.days))
        self.team_minutes = np.array([team.minutes for team in self.teams])
        self.team_stops = np.array([len(team.stations) for team in self.teams], dtype=np.intp)
        self._lay_out_points()
        self.team_km = self.distance(self.tours[:, :-1], self.tours[:, 1:]).sum(axis=1)

    def distance(self, a: Ints, b: Ints) -> Floats:
        """Return `road_km` between points. A station without coordinates is 0 km from a base, and far from the rest."""
        chord = np.sqrt(sum((axis[a] - axis[b]) ** 2 for axis in self._axes))
        km: Floats = self.rules.detour * 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1))
        if self._is_all_known:
            return km
        one, other = self._station[a], self._station[b]
        return np.where(np.isnan(km), _NO_ROAD * ((one != other) & (one != _BASE) & (other != _BASE)), km)

    def detours(self, tours: Ints, stops: Ints, jobs: Ints) -> Floats:
        """Return the km that a job adds, by tour, by the leg that it is put into, and by the tour's row of `jobs`."""
        tours = tours[:, : stops.max(initial=0) + 2]
        to_job = self.distance(tours[:, :, None], jobs[:, None, :])
        legs = self.distance(tours[:, :-1], tours[:, 1:])
        legs[np.arange(legs.shape[1]) > stops[:, None]] = -np.inf  # a short tour is padded with its base
        return to_job[:, :-1] + to_job[:, 1:] - legs[:, :, None]

    def reach(self, minutes: Ints) -> Floats:
        """Return the km that can be driven beside this much work."""
        return (self.rules.day_minutes - minutes) * self.rules.speed_kmh / 60 + 1e-9

    def day_prices(self, jobs: Ints) -> Floats:
        """Return, for each row of jobs, what each day costs."""
        prices: Floats = self.prices[self.window[jobs[:, 0]]]
        for column in jobs.T[1:]:
            prices += self.prices[self.window[column]]
        return prices

    def spread(self, jobs: Ints) -> Floats:
        """Return the slight cost of doing jobs together whose windows close on different days."""
        closes = self.closes[jobs]
        km: Floats = KM_PER_DAY_APART * (closes - closes.min(axis=-1, keepdims=True)).sum(axis=-1)
        return km

    @cached_property
    def alone(self) -> Floats:
        """The km that each job adds to each team's day by itself. It is infinite if the team cannot do the job."""
        everything, sites = np.arange(len(self.jobs)), self.windows.problem.sites
        regions = np.array([fold(sites[job.station].region) for job in self.jobs])
        table = np.empty((len(self.teams), len(self.jobs)))
        for index, team in enumerate(self.teams):
            km = self.detours(self.tours[[index]], self.team_stops[[index]], everything[None])[0].min(axis=0)
            fits = self.team_km[index] + km <= self.reach(team.minutes + self.minutes)
            if own := self.windows.regions[team.names[0]]:
                fits &= np.isin(regions, ["", *own])
            if len(team.stations) >= MOST_STOPS:
                fits &= np.isin(self._station[everything], self._station[self.tours[index]])
            table[index] = np.where(fits, km, np.inf)
        return table

    @cached_property
    def neighbours(self) -> Ints:
        """For each job, the nearest ones whose best days overlap with its own."""
        first, last = self._span(self.prices == self.prices.min(axis=1, keepdims=True))
        everything, nearest = np.arange(len(self.jobs)), []
        count = min(_NEIGHBOURS, len(everything) - 1)
        for some in np.array_split(everything[:, None], len(everything) // 200 + 1):
            is_apart = (first[some] > last) | (last[some] < first) | (some == everything)
            km = self.distance(some, everything) + _NO_ROAD * is_apart + 1e-6 * abs(some - everything)
            nearest.append(np.argpartition(km, count, axis=1)[:, : count + 1])
        return np.concatenate(nearest)

    def _span(self, days: Flags) -> tuple[Ints, Ints]:
        """Return each job's first and last day among the days of its window that are marked."""
        return days.argmax(axis=1)[self.window], days.shape[1] - 1 - days[:, ::-1].argmax(axis=1)[self.window]

    def _has_time(self, team: Team) -> bool:
        is_wanted = np.isfinite(self.prices[:, team.free > 0]).any()
        return bool(is_wanted and team.minutes + self.minutes.min() <= self.rules.day_minutes)

    def _lay_out_points(self) -> None:
        sites = self.windows.problem.sites
        codes: dict[str, int] = {}
        places: list[Place | None] = []
        stations: list[int] = []

        def point(station: str) -> int:
            places.append(sites[station].place)
            stations.append(codes.setdefault(station, len(codes)))
            return len(places) - 1

        for job in self.jobs:
            point(job.station)
        bases = np.arange(len(places), len(places) + len(self.teams))
        places += [team.base for team in self.teams]
        stations += [_BASE] * len(self.teams)
        self.tours = np.repeat(bases[:, None], self.team_stops.max(initial=0) + 2, axis=1)
        for tour, team in zip(self.tours, self.teams, strict=True):
            tour[1 : len(team.stations) + 1] = [point(station) for station in team.stations]
        north, east = np.radians([place or (np.nan, np.nan) for place in places]).T
        self._axes = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)
        self._station, self._is_all_known = np.array(stations), None not in places
