"""A month's versions and figures. A DSO gets its own series, and the GOS's totals."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db import models
from django.http import Http404

from common.gas_time import GAS
from common.messages import Message
from core.reuse import once_per_request
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, same
from market.allocation.figures import Key, monthly_totals
from market.allocation.models import Allocation, Calculation, CalculationKind, GosMonth
from market.allocation.queries.infeed import Infeed, difference, infeed_of
from market.calculations.exact import FACTOR_PLACES, as_decimal
from market.models import MarketRole, Participant
from market.processes import Edition

CALCULATIONS = RowSource(
    Calculation, same("id", "month_id", "kind", "number", "at", "icf", "dai", "final_at", "final_as"), ("-id",)
)
ALLOCATIONS = RowSource(
    Allocation,
    {**same("id", "month_id", "number", "grf_version", "at", "message_id", "differing_lines"), "dso": "dso__code"},
    ("-id",),
)


class Series(NamedTuple):
    """One series of an allocation. `values` are hundredths of a kWh, one for each hour of the month."""

    dso: str
    number: str
    key: Key
    values: list[int]


@dataclass(frozen=True)
class Results:
    """A month's figures. Without a calculation, it has only the allocations so far and the current infeed."""

    month: GosMonth
    calculation: Calculation | None
    series: list[Series]

    @cached_property
    def warnings(self) -> list[Message]:
        """List how these figures fall short of the current infeed."""
        now, made = self.current, self.calculation
        if made is None:
            return now.shortcomings
        return [changed, *now.shortcomings] if (changed := difference(now, made)) else []

    @cached_property
    def current(self) -> Infeed:
        return infeed_of(self.month)

    @property
    def added(self) -> list[int]:
        """The part of these figures' infeed that is due to corrections."""
        return (self.calculation or self.current).added

    def starts(self) -> list[datetime]:
        return [self.month.span.start_of(hour) for hour in range(self.month.span.size)]

    @cached_property
    def per_hour(self) -> dict[str, Sequence[int | None]]:
        """The GOS's totals, as whole numbers. `grf` is the new one in a GRF round, and otherwise the applied one."""
        made, nothing = self.calculation, [None] * self.month.span.size
        return {
            "infeed": made.infeed if made else self.current.values,
            "production": made.result.production if made else nothing,
            "consumption": made.result.consumption if made else nothing,
            "grf": (made and (made.result.grf or made.applied_grf)) or nothing,
            "residue": (made and made.result.residues) or nothing,
        }

    def hours(self) -> list[Row]:
        return list(map(self.hour, range(self.month.span.size)))

    def hour(self, index: int) -> Row:
        """Return the GOS's totals for one hour, in kWh."""
        start = self.month.span.start_of(index)
        own: Row = {name: values[index] for name, values in self.per_hour.items()}
        difference = None if own["consumption"] is None else own["consumption"] - own["infeed"] - own["production"]
        return {
            "start": start,
            **dict(zip(("gas_day", "hour"), GAS.locate(start), strict=True)),
            **{name: exact(own[name]) for name in ("infeed", "production", "consumption")},
            "difference": exact(difference),
            "grf": None if own["grf"] is None else as_decimal(own["grf"], FACTOR_PLACES),
            "residue": exact(own["residue"]),
        }

    def totals(self) -> list[Row]:
        """List each series' monthly total.

        `all_dsos` is the shipper's on the whole GOS; a DSO gets it in MIA 2.1 only.
        """
        whole = {}
        if self.calculation and (self.month.edition == Edition.MIA21 or current_viewer().is_tso):
            used = Allocation._base_manager.filter(pk__in=self.calculation.allocation_ids)
            whole = monthly_totals(each.series for each in used)
        names = dict(Participant.objects.filter(role=MarketRole.SHIPPER).values_list("gln", "name"))
        return [
            {
                "dso": each.dso,
                "number": each.number,
                **each.key._asdict(),
                "shipper_name": names.get(each.key.shipper, ""),
                "energy": as_decimal(sum(each.values)),
                "all_dsos": exact(whole.get(each.key)),
            }
            for each in self.series
        ]


def results(month: GosMonth, calculation: Calculation | None = None) -> Results:
    """Return the results of this calculation, or else of the last ICF-DAI."""
    calculation = calculation or last_calculation(month, CalculationKind.ICF_DAI)
    used = month.allocations.filter(pk__in=calculation.allocation_ids if calculation else latest_allocations(month))
    series = [
        Series(allocation.dso.code, allocation.number, key, values)
        for allocation in used.select_related("dso").order_by("dso__code")
        for key, values in allocation.series.items()
    ]
    return Results(month, calculation, series)


def results_asked(month: GosMonth, calculation: str | None) -> Results:
    """Return the results for a calculation id from a URL, or else those of the last ICF-DAI."""
    if not calculation:
        return results(month)
    by_id = {str(pk): pk for pk in month.calculations.values_list("pk", flat=True)}
    if calculation not in by_id:
        raise Http404
    return results(month, month.calculations.get(pk=by_id[calculation]))


@once_per_request
def last_calculation(month: GosMonth, *kinds: CalculationKind) -> Calculation | None:
    return month.calculations.filter(kind__in=kinds or CalculationKind.values).order_by("pk").last()


@once_per_request
def latest_allocations(month: GosMonth) -> list[int]:
    """Return the id of the last allocation of each DSO in the month."""
    own = month.allocations.filter(dso__in=month.seats.values("dso"))
    return sorted(own.values("dso").annotate(last=models.Max("pk")).values_list("last", flat=True))


def exact(hundredths: int | None) -> Decimal | None:
    return None if hundredths is None else as_decimal(hundredths)
