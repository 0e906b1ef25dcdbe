"""What the forecast work costs, and who bears it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from compliance.planning.forecast.work import Work
from compliance.rules import ObligationKind
from compliance.rules.costs import bearer

# The euro amounts that are used until the admin sets unit costs. They are round guesses, not from the contract.
ASSUMED = {
    "revision": Decimal("7500.00"),
    "series_preparation": Decimal("300.00"),
    "series_measurement": Decimal("600.00"),
}
PEAKS = 3

Prices = Mapping[str, Decimal]
_NOTHING = Decimal("0.00")


@dataclass(frozen=True, slots=True)
class Totals:
    revisions: int = 0
    series_checks: int = 0
    borne_by_tso: Decimal = _NOTHING
    borne_by_dso: Decimal = _NOTHING
    unallocated: Decimal = _NOTHING

    @property
    def total(self) -> Decimal:
        return self.borne_by_tso + self.borne_by_dso + self.unallocated

    def __add__(self, other: "Totals") -> "Totals":
        return Totals(
            self.revisions + other.revisions,
            self.series_checks + other.series_checks,
            self.borne_by_tso + other.borne_by_tso,
            self.borne_by_dso + other.borne_by_dso,
            self.unallocated + other.unallocated,
        )


def priced(kind: str, operator: str, metering_owner: str, prices: Prices, times: int = 1) -> Totals:
    """Return what the work for an obligation of this kind costs each party."""
    is_check = kind == ObligationKind.SERIES_CHECK
    borne = dict.fromkeys(("tso", "dso", ""), _NOTHING)
    for cost in ("series_preparation", "series_measurement") if is_check else ("revision",):
        borne[bearer(cost, operator, metering_owner)] += times * prices[cost]
    return Totals(0 if is_check else times, times if is_check else 0, *borne.values())


def per_year_and_dso(work: Iterable[Work], prices: Mapping[str, Prices]) -> dict[tuple[int, str], Totals]:
    """Sum the work and its costs by year and DSO. `prices` are by DSO."""
    totals: dict[tuple[int, str], Totals] = {}
    alike = Counter((each.day.year, each.dso, each.kind, each.operator, each.metering_owner) for each in work)
    for (year, dso, kind, operator, owner), times in sorted(alike.items()):
        totals[year, dso] = totals.get((year, dso), Totals()) + priced(kind, operator, owner, prices[dso], times)
    return totals


def peak_years(per_year: Mapping[int, Totals]) -> list[int]:
    """Return the most expensive years, highest first. Only years above the average count."""
    whole = sum(each.total for each in per_year.values())
    above = [year for year, each in per_year.items() if each.total * len(per_year) > whole]
    return sorted(above, key=lambda year: (-per_year[year].total, year))[:PEAKS]
