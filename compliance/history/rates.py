"""The compliance rate at the end of each month."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from django.db.models import Count, Value
from django.db.models.functions import Greatest

from common.dates import today
from compliance.assess_output import percentage
from compliance.history.stored import month_from, month_number
from compliance.models import Spell
from compliance.rules.history import group
from compliance.rules.past import State
from core.database import snapshot
from core.parties.models import Party

# A page or a request that names no years gets this many.
RATE_YEARS = 3


@dataclass(frozen=True, slots=True)
class MonthRate:
    """The stations that were a DSO's on `day`: the last of the month, or today in the running month.

    Those with `no_records` on that day are not among the stations `in_scope`.
    """

    month: date
    day: date
    dso: str
    in_scope: int
    compliant: int
    overdue: int
    no_records: int

    @property
    def percent(self) -> Decimal | None:
        return percentage(Fraction(self.compliant, self.in_scope) if self.in_scope else None)

    @property
    def rests_on_few(self) -> bool:
        return self.no_records > self.in_scope


def monthly_rates(first: date, last: date) -> list[MonthRate]:
    """Return the rate of each DSO that the viewer sees, for the months of these days and between, up to today."""
    day = today()
    start, end = month_number(first), month_number(min(last, day))
    spells = Spell.objects.filter(until_month__gt=start, first_month__lte=end)
    counted = spells.values_list("until_month", "dso", "state", Greatest("first_month", Value(start)))
    steps = defaultdict[int, defaultdict[int, list[tuple[str, int]]]](lambda: defaultdict(list))
    with snapshot():
        for until, dso, state, since, number in counted.annotate(number=Count("*")):
            steps[dso][since].append((state, number))
            steps[dso][until].append((state, -number))
        codes = dict(Party.objects.values_list("pk", "code"))

    rates, counts = [], {dso: Counter[str]() for dso in sorted(steps, key=codes.__getitem__)}
    for month in range(start, end + 1):
        days = month_from(month), min(month_from(month + 1) - timedelta(1), day)
        for dso, own in counts.items():
            for state, number in steps[dso].get(month, ()):
                own[state] += number
            if total := own.total():
                unknown = own[State.NO_RECORDS]
                rates.append(
                    MonthRate(*days, codes[dso], total - unknown, own[State.COMPLIANT], own[State.OVERDUE], unknown)
                )
    return rates


def totals(rates: Iterable[MonthRate]) -> list[MonthRate]:
    """Add up the DSOs of each month."""
    return [
        MonthRate(
            month,
            own[0].day,
            "",
            sum(each.in_scope for each in own),
            sum(each.compliant for each in own),
            sum(each.overdue for each in own),
            sum(each.no_records for each in own),
        )
        for month, own in group(rates, lambda each: each.month).items()
    ]
