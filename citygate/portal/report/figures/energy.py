"""The energy that approved corrections add or take off, by the gas month that they correct."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Max, Q

from citygate.portal.report.period import Period
from common.gas_time import GAS
from compliance.energy.models import Status, Summary, Version
from compliance.energy.queries import Valuer
from core.ui.rows import Row, RowSource, same
from formats.tables.months import iso_month

UNSETTLED = [status for status in Status.values if status not in (Status.APPROVED, Status.WITHDRAWN)]
_IN_FORCE = RowSource(
    Version,
    same("correction", "content")
    | {name: f"correction__station__{path}" for name, path in (("station", "code"), ("name", "name"))}
    | {"dso_name": "correction__station__current_dso__name", "line": "correction__line__name"},
    order=("correction",),
    where=lambda: Q(pk__in=Version._base_manager.values("correction").annotate(last=Max("pk")).values("last")),
)


@dataclass(frozen=True, slots=True)
class Energy:
    """Signed sums. `amount` is the worth of the months that have a price, and `unpriced_kwh` the size of the rest."""

    corrections: int
    correction_kwh: int
    amount: Decimal | None
    unpriced_kwh: int

    @classmethod
    def of(cls, rows: Iterable[Row]) -> "Energy":
        rows = [row for row in rows if row["correction_kwh"]]
        amounts = [row["amount"] for row in rows if row["amount"] is not None]
        return cls(
            len({row["correction"] for row in rows}),
            sum(row["correction_kwh"] for row in rows),
            sum(amounts, Decimal()) if amounts else None,
            sum(abs(row["correction_kwh"]) for row in rows if row["amount"] is None),
        )


def _of(dso: str) -> Q:
    return Q(correction__station__current_dso__code=dso) if dso else Q()


def corrected_months(period: Period, dso: str) -> list[Row]:
    """Return a row for each of the twelve months of each correction, as both parties last approved it."""
    months, valuer = set(map(iso_month, period.twelve_months)), Valuer()
    return [
        version | month
        for version in _IN_FORCE.rows(_of(dso))
        for month in valuer.figures(json.loads(version.pop("content"))["months"])["months"]
        if month["month"] in months
    ]


def unsettled_corrections(period: Period, dso: str) -> int:
    """Return how many corrections of the twelve months have figures that are not approved."""
    overlap = Q(correction__end__gt=GAS.start(period.twelve_months[0]), correction__start__lt=GAS.end(period.day))
    return Summary.objects.filter(_of(dso), overlap, status__in=UNSETTLED).count()
