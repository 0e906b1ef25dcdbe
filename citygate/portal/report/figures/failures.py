"""Which meters were tested and which failed, by make and by age. Plain functions of the facts.

A failed series check says that two meters disagree, not which one is wrong. It is held against one of them only if
later records tell, and is otherwise undecided for both.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum
from operator import attrgetter
from typing import NamedTuple

from common.dates import add_years
from common.rough_dates import earliest, latest
from common.text import fold
from compliance.rules import SeriesCheck
from compliance.rules.doubt import Doubt, Failure, has_accepted_cause
from compliance.rules.history import History, group

# The lowest age in each band.
AGE_BANDS = {0: "0-9", 10: "10-19", 20: "20-29", 30: "30+"}


class Result(StrEnum):
    """Of several in one year, the last of these stands."""

    SOUND = "sound"
    UNDECIDED = "undecided"
    FAILED = "failed"


class Examined(NamedTuple):
    """A control that tells how a meter measured. `is_faulty` means that it failed or was found outside its limits."""

    serial: str
    date: date
    is_faulty: bool


class MeterYear(NamedTuple):
    """A meter that was tested in a year. Counting it once keeps a repeated check from weighing twice."""

    serial: str
    year: int
    station: str
    make: str
    age: int | None
    result: Result

    @property
    def age_band(self) -> str:
        return "" if self.age is None else AGE_BANDS[max(lowest for lowest in AGE_BANDS if lowest <= self.age)]


@dataclass(frozen=True, slots=True)
class FailureRate:
    name: str
    tested: int
    failed: int
    undecided: int

    @property
    def percent(self) -> Decimal:
        return self._share(self.failed)

    @property
    def percent_at_most(self) -> Decimal:
        return self._share(self.failed + self.undecided)

    def _share(self, number: int) -> Decimal:
        return (Decimal(100 * number) / self.tested).quantize(Decimal("0.1"), ROUND_HALF_UP)


def meter_years(
    history: History,
    doubt: Doubt,
    controls: Sequence[Examined],
    makes: Mapping[str, str],
    stations: set[str],
    since: date,
) -> list[MeterYear]:
    """Return the meters that were tested at these stations, or after standing there, from `since` on."""
    names, found = _spellings(makes.values()), dict[tuple[str, int], MeterYear]()
    # The worst result comes last, and so stays.
    for serial, year, station, result in sorted(_tests(history, doubt, controls), key=_by_result):
        if station in stations and year >= since.year:
            built, make = history.year_built.get(serial), names[fold(makes.get(serial, ""))]
            found[serial, year] = MeterYear(serial, year, station, make, built and max(year - built, 0), result)
    return sorted(found.values(), key=lambda each: (-each.year, each.station, each.serial))


def failure_rates(tested: Iterable[MeterYear], name_of: Callable[[MeterYear], str]) -> list[FailureRate]:
    """Return the rate of each group, the most tested first."""
    counts = {name: Counter(each.result for each in own) for name, own in group(tested, name_of).items()}
    found = (FailureRate(name, own.total(), own[Result.FAILED], own[Result.UNDECIDED]) for name, own in counts.items())
    return sorted(found, key=lambda each: (-each.tested, each.name))


def _by_result(test: tuple[str, int, str, Result]) -> int:
    return list(Result).index(test[-1])


def _spellings(makes: Iterable[str]) -> dict[str, str]:
    """Return the most common spelling of each make, so that ELSTER and Elster are one."""
    by_use = sorted(Counter(makes).items(), key=lambda each: (each[1], each[0]))
    return {fold(make): make for make, _number in by_use} | {"": ""}


def _tests(history: History, doubt: Doubt, controls: Sequence[Examined]) -> Iterator[tuple[str, int, str, Result]]:
    faults = group((each for each in controls if each.is_faulty), attrgetter("serial"))
    explaining = set[Examined]()
    failed_on = {(failure.serial, failure.date) for failure in doubt.closed}
    failed_on |= {(failure.serial, failure.date) for own in doubt.open.values() for failure in own}
    for check in (each for each in history.checks if each.readings):
        serials = [each.serial for each in check.readings]
        results = dict.fromkeys(serials, Result.SOUND)
        if (serials[0], check.date) in failed_on and not check.passed:
            until = add_years(earliest(check.date), 1)
            found = [each for serial in serials for each in faults[serial] if check.date <= each.date <= until]
            explaining.update(found)
            results |= _blamed(history, doubt, check, {each.serial for each in found})
        for serial, result in results.items():
            yield serial, check.date.year, check.station, result
    # A control that explains a failed check is the same failure, also if it falls in the next year.
    for control in (each for each in controls if each not in explaining):
        if stood := [each for each in history.placements_of[control.serial] if each.start < control.date]:
            result = Result.FAILED if control.is_faulty else Result.SOUND
            yield control.serial, control.date.year, stood[-1].station, result


def _blamed(history: History, doubt: Doubt, check: SeriesCheck, found_faulty: set[str]) -> dict[str, Result]:
    """Return the meters of a failed check that are not known to be sound."""
    if found_faulty:
        return dict.fromkeys(found_faulty, Result.FAILED)
    if has_accepted_cause(history, check):
        return {}
    suspects = [each.serial for each in check.readings if not _is_proven(history, doubt, check, each.serial)]
    return dict.fromkeys(suspects, Result.FAILED if len(suspects) == 1 else Result.UNDECIDED)


def _is_proven(history: History, doubt: Doubt, check: SeriesCheck, serial: str) -> bool:
    """Tell whether a check against a sound meter cleared this one while it stood there. Bench work proves nothing."""
    closure = doubt.closed.get(Failure(serial, check.date, check.percent_apart))
    if closure is None or closure.at_bench:
        return False
    here = (each for each in history.placements_of[serial] if each.station == check.station)
    return any(latest(closure.date) <= each.end for each in here)
