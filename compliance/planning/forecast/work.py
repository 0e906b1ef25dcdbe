"""The work that keeps every station compliant, if each control is a revision on its due date.

The rules say what is due at the start of each period. Within one, due dates only repeat.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from common.dates import add_years
from compliance.planning.forecast.periods import Future, Gap, LeftOut, Period
from compliance.rules import Facts, ObligationKind
from compliance.rules.contract import STATION_CONTROL_YEARS, Basis, term_years
from compliance.rules.doubt import Failure

YEARS = 30

# A meter's revision to come: its serial number, and how many come before it.
Turn = tuple[str, int]


class Work(NamedTuple):
    """A series check, or else a revision of `serial`, with the station's parties on that day.

    `kind` is the obligation that asks for it. `day` is later than `due` only for what is overdue from the start,
    or becomes so through a change. It is earlier only for a revision that is brought forward.
    """

    day: date
    station: str
    kind: str
    serial: str
    due: date
    dso: str
    operator: str
    metering_owner: str


@dataclass(frozen=True, slots=True)
class Forecast:
    years: range
    work: list[Work]
    left_out: set[LeftOut]


def forecast(facts: Facts, as_of: date, years: int = YEARS) -> Forecast:
    """Return the work for the rest of this year and `years` more, in order of date.

    Closings, changes and placements that are dated ahead are taken into account.
    """
    future = Future(facts, as_of, years)
    checks = (_work(period, ObligationKind.SERIES_CHECK, "", due) for period in future.periods for due in period.checks)
    revised = revisions(future.periods, {})
    return Forecast(future.years, sorted([*revised, *checks]), future.left_out | _unknown_terms(future, revised))


def _unknown_terms(future: Future, revised: list[Work]) -> set[LeftOut]:
    """Return the stations with a meter whose term is not known. It is known from the meter's first revision on."""
    first = {each.serial: each.day for each in reversed(revised)}
    return {
        LeftOut(period.station, period.parties.dso, Gap.UNKNOWN_DATE)
        for period in future.periods
        for serial, end in period.ends.items()
        if not end and first.get(serial, date.max) >= period.start
    }


def revisions(periods: Iterable[Period], early: Mapping[Turn, date]) -> list[Work]:
    """Return the revisions in these periods, which are in order of time, since a meter that moves keeps its term.

    `early` gives the days of some revisions. Such a day holds unless the rules ask for that revision sooner.
    """
    revised: dict[str, list[date]] = {}
    return [each for period in periods for each in _revisions_in(period, early, revised)]


def _revisions_in(period: Period, early: Mapping[Turn, date], revised: dict[str, list[date]]) -> Iterator[Work]:
    start, years = period.start, term_years(Basis.REVISION, period.series)
    assert years is not None
    fresh = [day for serial, end in period.stays for day in revised.get(serial, ()) if day <= min(end, start)]
    freshest = max(filter(None, (period.freshest, *fresh)), default=None)
    ends = {
        serial: add_years(revised[serial][-1], years) if serial in revised else end or date.max
        for serial, end in period.ends.items()
    }
    while True:
        pending = [
            (ObligationKind.CORRECTIVE, failure.serial, due)
            for failure, due in period.doubts
            if _is_open(failure, revised.get(failure.serial, ()))
        ]
        pending += [(ObligationKind.METER_CONTROL, serial, due) for serial, due in ends.items()]
        # On the same day the station control comes last, because any other revision satisfies it too.
        if period.series and freshest:
            first_to_end = min(ends, key=ends.__getitem__)
            pending += [(ObligationKind.STATION_CONTROL, first_to_end, add_years(freshest, STATION_CONTROL_YEARS))]
        work = _work(period, *min(pending, key=lambda each: max(each[2], start)))
        chosen = [
            (day, serial)
            for (serial, turn), day in early.items()
            if serial in ends and turn == len(revised.get(serial, ())) and start <= day <= work.day
        ]
        if chosen and min(chosen) != (work.day, work.serial):
            day, serial = min(chosen)
            work = _work(period, *min((x for x in pending if x[1] == serial), key=lambda x: x[2]))._replace(day=day)
        if work.day >= period.end:
            return
        yield work
        revised.setdefault(work.serial, []).append(work.day)
        ends[work.serial], freshest = add_years(work.day, years), work.day


def _is_open(failure: Failure, revised_on: Iterable[date]) -> bool:
    # Bench work does not close a series check that failed on the same day.
    return all(failure.date == day and failure.deviation for day in revised_on)


def _work(period: Period, kind: str, serial: str, due: date) -> Work:
    return Work(max(due, period.start), period.station, kind, serial, due, *period.parties)
