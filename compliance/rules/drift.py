"""Tracks how two meters move apart over the years. This is advice: no status and no due date rests on it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from operator import attrgetter
from statistics import linear_regression

from common.messages import Message, say
from common.rough_dates import earliest, latest
from compliance.rules.consistency import line_order
from compliance.rules.contract import SERIES_LIMIT_PERCENT
from compliance.rules.facts import Control, ControlKind, Outcome, Placement, SeriesCheck
from compliance.rules.history import group
from compliance.rules.obligations import next_series_check
from compliance.rules.verdict import compared

FEWEST_CHECKS = 3


@dataclass(frozen=True, slots=True)
class Point:
    """A pair's deviation on one day. `percent` is positive where the first meter measured more."""

    date: date
    percent: float
    passed: bool


@dataclass(frozen=True, slots=True)
class Drift:
    """The deviations of one pair of meters. Both `serials` are empty for the checks whose meters are not known.

    `trend` is the least-squares line, from the first check that it uses to the day that the next is due.
    """

    serials: tuple[str, str]
    points: tuple[Point, ...]
    trend: tuple[Point, Point] | None = None

    @property
    def warning(self) -> Message | None:
        """Return a warning if the trend reaches the limit by the next check. After a failure there is a case."""
        if self.trend is None or self.trend[1].passed or not self.points[-1].passed:
            return None
        return say(
            "Meters {first} and {second} are drifting apart: their trend reaches {percent}% by the next check, "
            "due on {date}.",
            first=self.serials[0],
            second=self.serials[1],
            percent=Decimal(f"{abs(self.trend[1].percent):.2f}"),
            date=self.trend[1].date,
        )


def drifts(
    checks: Iterable[SeriesCheck], standing: Iterable[Placement], controls: Iterable[Control], interval: str
) -> Iterator[Drift]:
    """Yield the drift of each pair that a station's checks compared, latest first. Only standing pairs get a trend."""
    stands_from = {each.serial: each.start for each in standing}
    counted = [
        each for each in controls if each.outcome == Outcome.PASS and each.kind != ControlKind.INITIAL_VERIFICATION
    ]
    ordered = sorted(checks, key=lambda check: (earliest(check.date), check.compared or ()))
    of_all_lines = [check for check in ordered if not check.readings]
    pairs = group(filter(attrgetter("readings"), ordered), lambda check: frozenset(x.serial for x in check.readings))
    for own in sorted(pairs.values(), key=lambda own: own[-1].date, reverse=True):
        first, second = (each.serial for each in sorted(own[-1].readings, key=lambda each: line_order(each.line)))
        points = tuple(_point(check, flipped=check.readings[0].serial != first) for check in own)
        swapped = max(stands_from.get(serial, date.max) for serial in (first, second))
        controlled = max((latest(each.date) for each in counted if each.serial in (first, second)), default=date.min)
        # A check on the day of a control may have come before it; one with both serials came after their swap.
        since = [point for point in points if point.date >= swapped and point.date > controlled]
        last = max(check.date for check in (own[-1], *of_all_lines[-1:]))
        yield Drift((first, second), points, _trend(since, next_series_check(last, interval)))
    if unnamed := tuple(_point(check) for check in of_all_lines if check.compared):
        yield Drift(("", ""), unnamed)


def _point(check: SeriesCheck, flipped: bool = False) -> Point:
    volumes = compared(None, None, check.meter_deviation) or check.compared
    assert volumes
    one, other = volumes[::-1] if flipped else volumes
    return Point(check.date, float((one - other) * 100 / min(one, other)), check.passed)


def _trend(points: list[Point], until: date) -> tuple[Point, Point] | None:
    if len({earliest(point.date) for point in points}) < FEWEST_CHECKS:
        return None
    start = points[0].date
    slope, intercept = linear_regression(
        [(each.date - start).days for each in points], [each.percent for each in points]
    )

    def on(day: date) -> Point:
        percent = round(intercept + slope * (day - start).days, 6)
        return Point(day, percent, abs(percent) < SERIES_LIMIT_PERCENT)

    return on(start), on(until)
