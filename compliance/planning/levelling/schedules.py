"""The ways in which one station's revisions can be brought forward, each with all that follows from it."""

from collections import defaultdict
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import cache
from itertools import islice
from math import prod
from operator import attrgetter
from typing import NamedTuple

from compliance.planning.forecast.periods import Period
from compliance.planning.forecast.work import Turn, Work, revisions
from compliance.rules import ObligationKind
from compliance.rules.history import group

# The later the day, the less term is lost. This one still leaves time to finish the work within its year.
# Years are compared on this day, and `spreading` then gives each move a day of its own.
_LAST_DAY = 12, 15
# A meter is taken to be away for this long, so a move keeps this far from the station's other revisions.
AWAY = timedelta(60)
# The schedules multiply with each revision, so only the first few of a station can move.
MOST_MOVABLE = 4


class Plan(NamedTuple):
    """A control that is planned. A plan for a 15-year station control has no `serial`."""

    station: str
    serial: str
    day: date


class Move(NamedTuple):
    """A revision that is done on `day`. Without this move, but with the others, it would be `work`."""

    day: date
    work: Work
    turn: Turn

    @property
    def days_lost(self) -> int:
        return (self.work.day - self.day).days


class Schedule(NamedTuple):
    moves: list[Move]
    work: list[Work]


_Early = frozenset[tuple[Turn, date]]


def linked(periods: Sequence[Period]) -> list[list[Period]]:
    """Group the periods by station. Stations between which a meter is to move are one group."""
    stations_of = defaultdict[str, set[str]](set)
    for period in periods:
        for serial, _end in period.stays:
            stations_of[serial].add(period.station)
    groups = {period.station: {period.station} for period in periods}
    for stations in stations_of.values():
        joined = set().union(*(groups[each] for each in stations))
        groups |= dict.fromkeys(joined, joined)
    return list(group(periods, lambda period: min(groups[period.station])).values())


class Site:
    """One group of `linked`. `work` are its revisions with the plans carried out, and `movable` those that can move."""

    def __init__(self, periods: list[Period], plans: Iterable[Plan], as_of: date) -> None:
        self.periods, self.as_of = periods, as_of
        self.planned = self._planned(sorted(plans, key=attrgetter("day")))
        self.work = revisions(periods, self.planned)
        movable = (pair for pair in _by_turn(self.work).items() if self._can_move(*pair))
        self.movable = dict(islice(movable, MOST_MOVABLE))

    def _planned(self, plans: list[Plan]) -> dict[Turn, date]:
        planned = {(each.serial, 0): max(each.day, self.as_of) for each in plans[::-1] if each.serial}
        for plan in (each for each in plans if not each.serial):
            # Any revision at the station does this plan's work, so it concerns the first one.
            work = _by_turn(revisions(self.periods, planned))
            if first := next((turn for turn, each in work.items() if each.station == plan.station), None):
                planned[first] = min(max(plan.day, self.as_of), planned.get(first, date.max))
        return planned

    def _can_move(self, turn: Turn, work: Work) -> bool:
        is_fixed = work.kind == ObligationKind.CORRECTIVE or turn in self.planned or work.day > work.due
        return not is_fixed and work.day.year > self.as_of.year

    def work_with(self, moves: Iterable[Move]) -> list[Work]:
        return revisions(self.periods, self.planned | {each.turn: each.day for each in moves})

    def fixed_work(self, moves: Iterable[Move]) -> list[Work]:
        return [each for turn, each in _by_turn(self.work_with(moves)).items() if turn not in self.movable]

    def most_schedules(self, reach: int) -> int:
        return prod(1 + min(reach, each.day.year - self.as_of.year) for each in self.movable.values())

    def schedules(self, reach: int) -> list[Schedule]:
        """Return every schedule with moves of at most `reach` calendar years. The first has no moves."""

        outcome = cache(self._outcome)
        found, tried = [Schedule([], self.work)], set[_Early]()
        for schedule in found:  # It grows while it is read.
            so_far = frozenset((each.turn, each.day) for each in schedule.moves)
            for early in (so_far | {step} for step in self._steps(outcome(so_far), dict(so_far), reach)):
                if early in tried:
                    continue
                tried.add(early)
                if longer := self._judged(early, reach, outcome):
                    found.append(longer)
        # One with two meters away together was needed only as a step towards moving the other meter too.
        return list(filter(_keeps_meters_apart, found))

    def schedule_on(self, days: Mapping[Turn, date], reach: int) -> Schedule | None:
        """Return the schedule with moves to these days, if they are allowed."""
        found = self._judged(frozenset(days.items()), reach, self._outcome)
        return found if found and _keeps_meters_apart(found) else None

    def _outcome(self, early: _Early) -> dict[Turn, Work]:
        return _by_turn(revisions(self.periods, self.planned | dict(early)))

    def _judged(self, early: _Early, reach: int, outcome: Callable[[_Early], dict[Turn, Work]]) -> Schedule | None:
        # One move can change when another was due, so each is compared with the outcome of all the others.
        instead = [(day, outcome(early - {(turn, day)}).get(turn), turn) for turn, day in sorted(early)]
        moves, after = [Move(day, work, turn) for day, work, turn in instead if work], outcome(early)
        if len(moves) == len(early) and all(self._holds(each, after, reach) for each in moves):
            return Schedule(moves, list(after.values()))
        return None

    def _steps(self, work: Mapping[Turn, Work], moved: Container[Turn], reach: int) -> Iterator[tuple[Turn, date]]:
        """Yield each revision that has not moved yet, with the best days in each year that it could move to.

        One keeps clear of all other revisions, and one only of those that cannot still move out of its way.
        """
        free = [each for each in self.movable if each in work and each not in moved]
        settled = [each for turn, each in work.items() if turn not in free]
        for turn in free:
            due = work[turn]
            for year in range(max(self.as_of.year, due.day.year - reach), due.day.year):
                days = {_last_day_in(year, due, others) for others in (work.values(), settled)}
                yield from ((turn, day) for day in sorted(days) if day.year == year and day >= self.as_of)

    def _holds(self, move: Move, work: Mapping[Turn, Work], reach: int) -> bool:
        """Tell whether a move is within reach, takes place, and leaves the bill with the same party."""
        was, now = move.work, work.get(move.turn)
        return (
            now is not None
            and now.day == move.day
            and self._can_move(move.turn, was)
            and 0 < was.day.year - now.day.year <= reach
            and (now.station, now.dso, now.metering_owner) == (was.station, was.dso, was.metering_owner)
        )


def _by_turn(work: list[Work]) -> dict[Turn, Work]:
    found, before = {}, dict[str, int]()
    for each in work:
        before[each.serial] = turn = before.get(each.serial, -1) + 1
        found[each.serial, turn] = each
    return found


def _keeps_meters_apart(schedule: Schedule) -> bool:
    return not any(away_around(each.day, each.work, schedule.work) for each in schedule.moves)


def last_weekday(year: int) -> date:
    """Return the latest day of a year that a revision can move to."""
    return _weekday_by(date(year, *_LAST_DAY))


def _last_day_in(year: int, own: Work, others: Collection[Work]) -> date:
    day = last_weekday(year)
    while taken := away_around(day, own, others):
        day = _weekday_by(min(taken) - AWAY)
    return day


def away_around(day: date, own: Work, work: Iterable[Work]) -> list[date]:
    """Return the days near this one on which another meter of the same station is revised."""
    return [x.day for x in work if x.station == own.station and x.serial != own.serial and abs(x.day - day) < AWAY]


def _weekday_by(day: date) -> date:
    return day - timedelta(max(0, day.weekday() - 4))
