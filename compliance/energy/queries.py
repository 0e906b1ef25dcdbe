"""Corrections and prices as rows."""

from collections import Counter
from collections.abc import Collection
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from functools import cached_property

from django.db.models import Q

from common.messages import say
from compliance.energy.columns import SOURCES
from compliance.energy.models import Correction, Price, Status
from core.parties.queries import BY_DSO
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter
from formats.tables.months import iso_month
from stations.columns import STATION
from stations.models import Gos
from stations.queries import AT_STATION

STATUSES = dict(Status.choices)


class Valuer:
    """Completes a correction's months with today's prices, and with the name of each GOS that its station fed."""

    def __init__(self, goses: Collection[int] | None = None) -> None:
        """If the caller knows which `goses` occur, only their names are read."""
        self._named = Q() if goses is None else Q(pk__in=goses)

    @cached_property
    def _prices(self) -> dict[str, Decimal]:
        return {iso_month(month): price for month, price in Price.objects.values_list("month", "price")}

    @cached_property
    def _goses(self) -> dict[int, str]:
        return dict(Gos._base_manager.filter(self._named).values_list("pk", "name"))

    def figures(self, stored: list[Row]) -> Row:
        """Return the `months`, the total per GOS, and the `amount` if each month with a figure has a price."""
        months, per_gos = [self._month(month) for month in stored], Counter[str]()
        for part in (part for month in months for part in month["goses"]):
            per_gos[part["gos"]] += part["correction_kwh"]
        amounts = [month["amount"] for month in months if month["correction_kwh"] is not None]
        return {
            "months": months,
            "goses": [{"gos": gos, "correction_kwh": energy} for gos, energy in per_gos.items()],
            "amount": sum(amounts) if amounts and None not in amounts else None,
            "hours": sum(month["hours"] for month in months),
            "hours_without_data": sum(month["hours_without_data"] for month in months),
        }

    def _month(self, month: Row) -> Row:
        price, energy = self._prices.get(month["month"]), month["correction_kwh"]
        amount = (
            None
            if price is None or energy is None
            else (price * energy / 1000).quantize(Decimal("0.01"), ROUND_HALF_UP)
        )
        return month | {
            "measured_kwh": month["measured_kwh"] and Decimal(month["measured_kwh"]),
            "goses": [part | {"gos": self._goses.get(part["gos"], "")} for part in month["goses"]],
            "price": price,
            "amount": amount,
        }


def _add_figures(rows: list[Row]) -> None:
    valuer = Valuer({part["gos"] for row in rows for month in row["months"] for part in month["goses"]})
    for row in rows:
        known = None not in (row["correction_kwh"], row["approved_kwh"])
        row |= valuer.figures(row["months"])
        row["difference_kwh"] = row["correction_kwh"] - row["approved_kwh"] if known else None


CORRECTION_ROWS = RowSource(
    Correction,
    AT_STATION
    | same("id", "shape", "energy_only", "typed_months", "remark", "withdrawn", "author", *(x.name for x in SOURCES))
    | {"line": "line__name", "from": "start", "until": "end", "error_percent": "error", "version": "summary__number"}
    | {name: f"summary__{name}" for name in ("status", "checksum", "correction_kwh", "approved_kwh", "months")},
    order=("-end", "-id"),
    finish=_add_figures,
)
CORRECTION_FILTERS = (Filter("status", say("Status"), choices=STATUSES), BY_DSO, Filter.on(STATION))
CORRECTION_SEARCH = ("station__search_text", "remark")


def _name_months(rows: list[Row]) -> None:
    for row in rows:
        month: date = row["month"]
        row["month"] = iso_month(month)


PRICE_ROWS = RowSource(Price, same("id", "month", "price"), order=("-month",), finish=_name_months)
