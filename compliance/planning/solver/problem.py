"""What the solver is given, and what it answers."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from common.messages import Message
from common.working_days import WorkingDays


@dataclass(frozen=True, slots=True)
class Rules:
    """The figures of planning. None is from the contract."""

    window_days: int = 60
    check_minutes: int = 180
    test_minutes: int = 45
    day_minutes: int = 540
    detour: float = 1.3
    speed_kmh: float = 60
    spare_days: int = 0


class Place(NamedTuple):
    latitude: float
    longitude: float


@dataclass(frozen=True, slots=True)
class Site:
    place: Place | None
    region: str = ""
    closed_on: date | None = None


@dataclass(frozen=True, slots=True)
class Person:
    """A technician. Without `regions` they go anywhere, and anyone goes to a station without a region."""

    base: Place
    regions: frozenset[str] = frozenset()
    away: frozenset[date] = frozenset()


@dataclass(frozen=True, slots=True)
class Task:
    """Work at a station, in one of `months` if any are given, and not on the days in `refused`.

    A series check has its `interval`. If the day that it gets makes the next one fall due within the period, that one
    is planned too, as a task with the same `key` and `ahead` one higher.
    """

    key: Hashable
    station: str
    due: date
    minutes: int
    months: frozenset[int] = frozenset()
    refused: frozenset[date] = frozenset()
    interval: str = ""
    ahead: int = 0


class Fixed(NamedTuple):
    """A visit that stays as it is. Other work can join it, and can fill the rest of its day."""

    station: str
    date: date
    person: str
    minutes: int


@dataclass(frozen=True, slots=True)
class Problem:
    """Tasks to give a day from `first` through `last`. `sites` are by station, and `people` by any name."""

    tasks: Sequence[Task]
    sites: Mapping[str, Site]
    people: Mapping[str, Person]
    first: date
    last: date
    fixed: Sequence[Fixed] = ()
    days: WorkingDays = field(default_factory=WorkingDays)
    rules: Rules = field(default_factory=Rules)


class Stop(NamedTuple):
    """A visit with its new tasks. A fixed visit that nothing joins has none."""

    station: str
    tasks: tuple[Task, ...]


class Trip(NamedTuple):
    """One person's day, with its stops in driving order. `minutes` are of work and travel together."""

    date: date
    person: str
    stops: tuple[Stop, ...]
    km: float
    minutes: int


class Unplaced(NamedTuple):
    task: Task
    cause: Message


@dataclass(frozen=True, slots=True)
class Solution:
    """The trips that hold new work, by date and person.

    No plan for the same work, with what is overdue done as soon, takes fewer km than `bound`. It is known only where a
    day holds two checks at most, and no visit is fixed or shared.
    """

    trips: Sequence[Trip]
    unplaced: Sequence[Unplaced]
    bound: float | None = None

    @property
    def km(self) -> float:
        return sum(trip.km for trip in self.trips)
