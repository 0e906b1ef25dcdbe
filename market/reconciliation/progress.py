"""Works out the state of a reconciliation month. For a DSO, that covers only its own network points."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import Exists, OuterRef, Q, QuerySet

from common.dates import add_months, today
from common.faults import Fault, Place
from common.gas_time import last_of_month, months_between
from common.messages import say
from core.reuse import reuse
from core.ui.rows import Row
from formats.tables.months import iso_month
from market.models import MarketRole, Participant
from market.reconciliation import queries, sums
from market.reconciliation.models import AcceptedRnInfo
from market.reconciliation.rules.calendar import window
from market.reconciliation.rules.rsinfo import amount_of


@dataclass(frozen=True)
class MonthProgress:
    month: date

    @cached_property
    def late_from(self) -> date:
        return queries.calendar().late_from(self.month)

    @cached_property
    def is_settled(self) -> bool:
        return self.month in queries.settled_months()

    @cached_property
    def received(self) -> int:
        return AcceptedRnInfo.objects.filter(month=self.month).count()

    @cached_property
    def missing(self) -> list[Row]:
        """List the network points without a message.

        One is expected if the point was active in any of the 17 months.
        """
        first, last = window(self.month)[0], last_of_month(self.month)
        return [
            row
            for row in queries.POINT_ROWS.named(reuse(_points_without_message, self.month))
            if (row["active_from"] or last) <= last and first <= (row["active_until"] or first)
        ]

    @cached_property
    def prices(self) -> dict[date, Decimal]:
        return queries.prices(self.month)

    @property
    def missing_prices(self) -> list[str]:
        return [iso_month(each) for each in window(self.month) if each not in self.prices]

    def obstacle(self, without_missing: bool) -> Fault | None:
        """Return why the month's RSINFO cannot be made now, if anything."""
        if self.is_settled:
            return Fault(say("The RSINFO for this month has gone out, and cannot be updated."))
        if not self.received:
            return Fault(say("No RNINFO has been accepted for this month."))
        if self.missing and today() < self.late_from:
            return Fault(say("Messages are still missing, and may come in before {date}.", date=self.late_from))
        if self.missing_prices:
            return Fault(say("There is no gas price for: {months}.", months=", ".join(self.missing_prices)))
        if self.missing and not without_missing:
            text = say("Network points without a message: {count}.", count=len(self.missing))
            return Fault(text, Place(column="without_missing"))
        return None

    def row(self) -> Row:
        return {
            "month": iso_month(self.month),
            "first_month": iso_month(window(self.month)[0]),
            "late_from": self.late_from,
            "is_settled": self.is_settled,
            "received": self.received,
            "missing": [row["network_point"] for row in self.missing],
            "missing_prices": self.missing_prices,
        }

    @cached_property
    def shippers(self) -> list[Row]:
        """List the shippers, those who pay most first. An amount is None while its price is missing."""
        known = {each.gln: each for each in Participant.objects.filter(role=MarketRole.SHIPPER)}
        rows = []
        for gln, own in sums.of_month(self.month).items():
            lines = [self._line(month, delta) for month, delta in own.items()]
            amounts = [line["amount"] for line in lines]
            total = {"delta": sum(own.values()), "amount": None if None in amounts else sum(amounts), "months": lines}
            rows.append({"id": known[gln].pk, "shipper": gln, "name": known[gln].name} | total)
        return sorted(rows, key=lambda row: (-(row["amount"] or 0), -row["delta"]))

    def _line(self, month: date, delta: int) -> Row:
        price = self.prices.get(month)
        amount = None if price is None and delta else amount_of(delta, price or Decimal(0))
        return {"month": iso_month(month), "delta": delta, "price": price, "amount": amount}


def _points_without_message(month: date) -> QuerySet:
    has_sent = AcceptedRnInfo._base_manager.filter(month=month, point=OuterRef("pk"))
    return queries.POINT_ROWS.select(~Q(Exists(has_sent)))


def months_in_use() -> list[date]:
    """List the months with messages, those of the last and the next deadline, and all between, latest first."""
    upcoming = queries.calendar().open_month(today())
    months = {upcoming, add_months(upcoming, -1), *AcceptedRnInfo.objects.values_list("month", flat=True).distinct()}
    return months_between(min(months), max(months))[::-1]
