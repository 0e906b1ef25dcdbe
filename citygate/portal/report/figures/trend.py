"""The compliance rate over the months, on the same stations throughout.

A month's own rate leaves out the stations without records, so it jumps when their records begin although nothing
happened at them. The trend counts such a station as it stood in its first month with records.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from compliance.assess_output import percentage
from compliance.history.stored import month_number
from compliance.models import Spell
from compliance.rules.past import State

# A station's DSO and state at the end of each month in which it was in scope.
Months = dict[date, tuple[str, str]]


def stations_months(months: Sequence[date]) -> list[Months]:
    """Return these months of each station that the viewer sees."""
    numbers, found = {month: month_number(month) for month in months}, defaultdict[int, Months](dict)
    spells = Spell.objects.filter(until_month__gt=numbers[months[0]], first_month__lte=numbers[months[-1]])
    for station, first, until, dso, state in spells.values_list(
        "station", "first_month", "until_month", "dso__code", "state"
    ):
        found[station] |= {month: (dso, state) for month, number in numbers.items() if first <= number < until}
    return list(found.values())


class Trend:
    """The trend of these DSOs. Its last month is that month's own rate."""

    def __init__(self, stations: Iterable[Months], dsos: Collection[str]) -> None:
        self._counts = defaultdict[tuple[str, date], Counter[str]](Counter)
        for month, dso, state in (each for months in stations for each in _filled(months)):
            if dso in dsos:
                self._counts[dso, month][state] += 1
                self._counts["", month][state] += 1

    def percent(self, month: date, dso: str = "") -> Decimal | None:
        counts = self._counts[dso, month]
        return percentage(Fraction(counts[State.COMPLIANT], counts.total()) if counts else None)


def _filled(months: Months) -> Iterator[tuple[date, str, str]]:
    """Yield a station's months, the latest first. One that has no records in the latest does not count at all."""
    known = None
    for month, (dso, state) in sorted(months.items(), reverse=True):
        if state != State.NO_RECORDS:
            known = state
        if known is None:
            return
        yield month, dso, known
