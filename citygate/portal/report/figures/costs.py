"""The year's recorded costs, and what its plan costs at the forecast's prices."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from citygate.portal.report.figures.register import Register
from compliance.models import Cost
from compliance.planning.forecast.costs import Prices, priced
from compliance.planning.forecast.work import Work
from compliance.rules import ObligationKind

SERIES_COSTS = ("series_preparation", "series_measurement")


class Amount(NamedTuple):
    date: date
    dso: str
    station: str
    is_check: bool
    euro: Decimal


@dataclass(frozen=True, slots=True)
class Spending:
    """What was `recorded` up to a day, and the `forecast` up to that day and for the whole year."""

    recorded: Decimal
    forecast: Decimal
    forecast_for_year: Decimal

    @property
    def difference(self) -> Decimal:
        return self.recorded - self.forecast


def forecast_for(work: Work, prices: Mapping[str, Prices]) -> Decimal:
    return priced(work.kind, work.operator, work.metering_owner, prices[work.dso]).total


class Costs:
    def __init__(self, register: Register) -> None:
        period, self._register = register.period, register
        costs = Cost.objects.filter(dso__code__in=register.dsos, date__range=(period.new_year, period.day))
        rows = costs.values_list("date", "dso__code", "station__code", "kind", "amount")
        self._recorded = [Amount(day, dso, at, kind in SERIES_COSTS, euro) for day, dso, at, kind, euro in rows]
        self._forecast = list(self._priced_plan())

    def _priced_plan(self) -> Iterator[Amount]:
        for work in (each.work for each in self._register.plan.items):
            euro = forecast_for(work, self._register.dsos)
            yield Amount(work.day, work.dso, work.station, work.kind == ObligationKind.SERIES_CHECK, euro)

    def until(self, day: date, dso: str = "", is_check: bool | None = None) -> Spending:
        def total(amounts: Iterable[Amount], last: date) -> Decimal:
            own = (x for x in amounts if x.date <= last and dso in ("", x.dso) and is_check in (None, x.is_check))
            return sum((each.euro for each in own), Decimal("0.00"))

        return Spending(total(self._recorded, day), total(self._forecast, day), total(self._forecast, date.max))

    @property
    def assumed_prices(self) -> bool:
        """Whether any of the forecast rests on a unit cost that nobody has set."""
        return any(
            (kind in SERIES_COSTS) == each.is_check
            for each in self._forecast
            for kind in self._register.dsos[each.dso]["assumed"]
        )

    @property
    def done_without_cost(self) -> list[Work]:
        """The planned jobs that are done, at a station that has no such cost this year."""
        paid = {(each.station, each.is_check) for each in self._recorded}
        done = (each.work for each in self._register.plan.items if each.done_on)
        return [work for work in done if (work.station, work.kind == ObligationKind.SERIES_CHECK) not in paid]

    @property
    def at_former_stations(self) -> Decimal:
        """What a DSO spent at stations that it no longer has. It keeps those costs, but cannot see their plan."""
        gone = (each.euro for each in self._recorded if each.station not in self._register.stations)
        return sum(gone, Decimal("0.00"))
