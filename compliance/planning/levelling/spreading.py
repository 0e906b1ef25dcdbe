"""Giving each move a working day of its own, as late in its year as there is one."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from math import ceil

from common.working_days import WorkingDays
from compliance.planning.forecast.work import Turn, Work
from compliance.planning.levelling.schedules import Move, Site, away_around, last_weekday

Chosen = tuple[Site, list[Move]]


def spread(chosen: Sequence[Chosen], planned: Iterable[date], calendar: WorkingDays, reach: int) -> list[Chosen]:
    """Put the moves on working days that have no revision `planned`. No revision changes its year or its parties."""
    diary = _Diary(chosen, planned, calendar)
    return [(site, _spread_at(site, moves, diary, reach) if moves else moves) for site, moves in chosen]


class _Diary:
    """The working days that are left in each year with moves, latest first, and the revisions on each day."""

    def __init__(self, chosen: Sequence[Chosen], planned: Iterable[date], calendar: WorkingDays) -> None:
        self.booked = Counter(planned)
        self._days, self._a_day = dict[int, list[date]](), dict[int, int]()
        for year, number in Counter(move.day.year for _site, moves in chosen for move in moves).items():
            first, last = max(chosen[0][0].as_of, date(year, 1, 1)), last_weekday(year)
            every = (last - timedelta(back) for back in range((last - first).days + 1))
            self._days[year] = days = list(filter(calendar.is_working, every))
            self._a_day[year] = ceil((number + sum(self.booked[each] for each in days)) / max(1, len(days)))

    def days_until(self, last: date) -> list[date]:
        """Return the working days of that year up to `last`, best first: those with room, then the least full."""
        days = (each for each in self._days[last.year] if each <= last)
        return sorted(days, key=lambda each: max(0, self.booked[each] + 1 - self._a_day[last.year]))


def _spread_at(site: Site, moves: list[Move], diary: _Diary, reach: int) -> list[Move]:
    work, moved = site.work_with(moves), {(each.work.serial, each.day) for each in moves}
    settled, days = [each for each in work if (each.serial, each.day) not in moved], dict[Turn, date]()
    for move in sorted(moves, reverse=True):
        clear = (day for day in diary.days_until(move.day) if not away_around(day, move.work, settled))
        days[move.turn] = next(clear, move.day)
        settled.append(move.work._replace(day=days[move.turn]))
    # An earlier day may lie before the meter was placed, or before the station changed hands.
    if (found := site.schedule_on(days, reach)) and _bills(found.work) == _bills(work):
        moves = found.moves
    diary.booked.update(each.day for each in moves)
    return moves


def _bills(work: Iterable[Work]) -> Counter[tuple[int, str, str, str]]:
    return Counter((each.day.year, each.station, each.dso, each.metering_owner) for each in work)
