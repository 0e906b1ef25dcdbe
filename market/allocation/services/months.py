"""Opens and discards months, and records which DSOs take part in them."""

from datetime import date

from django.db import models
from django.utils import timezone

from common.dates import add_months
from common.faults import Refused
from common.gas_time import GAS, month_of
from common.messages import say
from core.parties.models import Party
from core.writing import Batch
from market import switches
from market.allocation.models import GosMonth, Seat
from market.allocation.models.months import MACHINES
from market.allocation.transitions import tso_transaction
from market.masterdata.models import Portfolio, Switch
from market.masterdata.queries import active_dsos
from market.processes import Process
from market.services import require_tso
from stations.models import Gos


def last_ended_month() -> date:
    return add_months(month_of(GAS.day_of(timezone.now())), -1)


def open_months(month: date, gos: Gos | None = None, *, only: models.Q | None = None) -> list[GosMonth]:
    """Open the month for this GOS or for all, if they have an EAN and an active DSO. Return the new rows."""
    with tso_transaction() as batch:
        if month > last_ended_month():
            raise Refused.because(say("A month opens when its last gas day has ended."), "month")
        active, edition = active_dsos(month), switches.edition()
        if gos and not (gos.ean and gos.pk in active):
            raise Refused.because(say("This GOS needs an EAN, and a DSO that is active on it in that month."), "gos")
        goses = unopened(month, active).filter(models.Q(pk=gos.pk) if gos else only or models.Q())
        start = {"month": month, "edition": edition, "step": MACHINES[edition].first.value, "since": timezone.now()}
        opened = [batch.save(GosMonth, None, {"gos": each, **start}) for each in goses]
        batch.commit()
        for each in opened:
            seat_dsos(batch, each, active[each.gos_id])
    return opened


def discard(batch: Batch, month: GosMonth) -> None:
    """Delete a month, so that it can open again under the edition that is chosen now."""
    require_tso(batch, Process.ALLOCATION)
    batch.lock(Process.ALLOCATION)
    month = GosMonth.objects.get(pk=month.pk)
    if month.allocations.exists():
        raise Refused.because(say("A month that has an allocation stays on record."))
    for seat in month.seats.all():
        batch.delete(seat)
    batch.follow_up(Batch.delete, month)


def unopened(month: date, active: dict[int, set[int]]) -> models.QuerySet[Gos]:
    opened = GosMonth.objects.filter(month=month).values("gos")
    return Gos.objects.filter(pk__in=active).exclude(ean="").exclude(pk__in=opened).order_by("name")


def in_use(month: date) -> models.Q:
    """Select the GOS that have had a portfolio, a point or an allocation by this month."""
    portfolio, point, earlier = (
        models.Exists(model._base_manager.filter(gos=models.OuterRef("pk"), month__lte=month))
        for model in (Portfolio, Switch, GosMonth)
    )
    return models.Q(portfolio) | models.Q(point) | models.Q(earlier)


def seat_dsos(batch: Batch, month: GosMonth, dsos: set[int]) -> None:
    """Give these DSOs a seat and remove the others. A DSO that has sent an allocation stays, as its energy counts."""
    seats = list(month.seats.all())
    for seat in seats:
        if seat.dso_id not in dsos and not seat.number:
            batch.delete(seat)
    for dso in Party.objects.filter(pk__in=dsos - {seat.dso_id for seat in seats}):
        batch.save(Seat, None, {"month": month, "dso": dso})
    batch.commit()
