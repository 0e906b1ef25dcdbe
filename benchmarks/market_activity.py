"""`python -m benchmarks.market_activity` switches the market on, and fills it in proportion to the fleet.

Run it after `benchmarks.activity`. The demo takes one GOS through every process, with hourly values. The rest is stored
directly: for each GOS a year of months with their messages, portfolios and a network point with its RNINFO; for each
access point a switch and flexibility volumes. One DSO has not declared the running month, so its rows carry over.
"""

# ruff: noqa: E402
from datetime import date
from decimal import Decimal
from itertools import product

from django.db import transaction
from django.utils import timezone

from benchmarks.pages import credentials
from citygate.commands.startup import database, set_up
from common.dates import add_months, today
from common.gas_time import last_of_month, month_of

set_up()

from accounts.models import User
from citygate.demo import market as demo
from citygate.demo.fleet import SHARED_GOS
from core.parties.models import Party
from formats.toe.volumes import energy
from market.allocation.models import Dispatch, GosMonth, Seat, Subject
from market.allocation.services.periodic import compare_infeeds
from market.allocation.steps.machine import Step
from market.masterdata import columns
from market.masterdata.models import Activity, Connection, Declaration, Portfolio, Switch, Validity
from market.models import MarketMessage, Outcome
from market.processes import Edition, Process
from market.reconciliation import packing, queries, sums
from market.reconciliation.models import AcceptedRnInfo, NetworkPoint
from market.toe.models import Delivery, Month, StoredSeries
from metering.models import AccessPoint
from stations.models import Membership

_MONTHS, _DECLARED_MONTHS, _SEGMENTS = 12, 3, ("EAV", "SMR3")
_CARRIES_OVER = "COLLINES"
_MISSING_RNINFO = 10  # one network point in so many has not sent the open month

# The id of each GOS, with that of its DSO.
_Goses = dict[int, int]


def _months_before(month: date, count: int) -> list[date]:
    return [add_months(month, back) for back in range(-count, 0)]


def _users() -> dict[str, User]:
    """Return a user for each party, under the addresses that the demo uses."""
    users = {}
    for party in Party.objects.all():
        credentials(party.code)
        users[f"engineer@{party.code.lower()}.example"] = User.objects.filter(party=party).latest("pk")
    credentials("TSO")
    User.objects.filter(pk=User.objects.latest("pk").pk).update(role="admin")
    return users | {"admin@tso.example": User.objects.latest("pk")}


def _allocation_months(goses: _Goses) -> None:
    now, months = timezone.now(), _months_before(month_of(today()), _MONTHS)
    made = GosMonth.objects.bulk_create(
        GosMonth(
            gos_id=gos,
            month=month,
            edition=Edition.MIG6,
            since=now,
            infeed_sent_at=now,
            step=Step.ALLOCATION if month == months[-1] else Step.PUBLISHED,
        )
        for month, gos in product(months, goses)
    )
    Seat.objects.bulk_create(Seat(month=each, dso_id=goses[each.gos_id]) for each in made)
    Dispatch.objects.bulk_create(
        Dispatch(
            subject=Subject.VALIDATED, period=each.month, gos_id=each.gos_id, due=add_months(each.month, 1), sent_at=now
        )
        for each in made
    )
    content = MarketMessage.objects.filter(is_outgoing=True).values("sha256", "size")[0]
    MarketMessage.objects.bulk_create(
        MarketMessage(
            process=Process.ALLOCATION,
            is_outgoing=is_outgoing,
            type=kind,
            name=f"{kind}-{each.pk}.txt",
            month=each.month,
            topic=each.audit_topic,
            dso_id=goses[each.gos_id],
            party_id=goses[each.gos_id],
            outcome=Outcome.SENT if is_outgoing else Outcome.ACCEPTED,
            **content,
        )
        for each in made
        for kind, is_outgoing in (("INFEED-GCV", True), ("ALLOCATION", False))
    )


def _master_data(goses: _Goses) -> None:
    running, behind = month_of(today()), Party.objects.get(code=_CARRIES_OVER).pk
    shippers = list(Validity.objects.values_list("shipper", flat=True).distinct())
    points = Connection.objects.bulk_create(
        Connection(access_point=each, direction=columns.OFFTAKE) for each in AccessPoint.objects.filter(gos__in=goses)
    )
    Activity.objects.bulk_create(
        Activity(gos_id=gos, dso_id=goses[gos], first_day=add_months(running, -_MONTHS)) for gos in list(goses)[::10]
    )
    for month in _months_before(add_months(running, 1), _DECLARED_MONTHS):
        dsos = set(goses.values()) - ({behind} if month == running else set())
        days = {"month": month, "first_day": month, "last_day": last_of_month(month)}
        for dso, subject in product(dsos, (columns.PORTFOLIOS, columns.OFFTAKE)):
            Declaration.objects.get_or_create(
                dso_id=dso, subject=subject, month=month, gos=None, defaults={"at": timezone.now()}
            )
        Portfolio.objects.bulk_create(
            Portfolio(gos_id=gos, dso_id=dso, shipper_id=shipper, segment=segment, yearly_volume=Decimal(10**7), **days)
            for (gos, dso), shipper, segment in product(goses.items(), shippers, _SEGMENTS)
            if dso in dsos
        )
        Switch.objects.bulk_create(
            Switch(
                connection=each,
                gos_id=each.access_point.gos_id,
                dso_id=each.access_point.dso_id,
                shipper_id=shippers[each.pk % len(shippers)],
                direction=each.direction,
                frequency="H",
                **days,
            )
            for each in points
            if each.access_point.dso_id in dsos
        )


def _reconciliation(goses: _Goses) -> None:
    """Add messages to the open month, and to months before those that the demo has settled."""
    upcoming = queries.calendar().open_month(today())
    fields = packing.packed(next(packing.stored(month=upcoming)))
    points = NetworkPoint.objects.bulk_create(
        NetworkPoint(ean=f"5416{gos:014}", name=f"Network {gos}", dso_id=dso) for gos, dso in goses.items()
    )
    AcceptedRnInfo.objects.bulk_create(
        AcceptedRnInfo(point=point, **fields | {"month": month, "message_id": f"{month}/{point.ean}"})
        for month in (*_months_before(min(queries.settled_months()), 3), upcoming)
        for point in points
        if month != upcoming or point.pk % _MISSING_RNINFO
    )
    sums.rewrite_all()


def _transfer_of_energy() -> None:
    example, points = StoredSeries.objects.values()[0], list(AccessPoint.objects.values_list("dso", "ean"))[::6]
    for first in _months_before(Month.objects.get().month, _MONTHS):
        month = Month.objects.create(month=first)
        for dso in {dso for dso, _ean in points}:
            eans = [ean for own, ean in points if own == dso]
            delivery = Delivery.objects.create(
                month=month,
                dso_id=dso,
                access_points=len(eans),
                quarters=len(eans) * example["quarters"],
                energy=len(eans) * energy(example["total"]),
                changed_at=timezone.now(),
                revision=1,
            )
            StoredSeries.objects.bulk_create(
                StoredSeries(**example | {"id": None, "delivery_id": delivery.pk, "access_point": ean}) for ean in eans
            )


def main() -> None:
    demo.install(today(), _users())
    compare_infeeds()
    goses = dict(Membership.objects.exclude(gos__name=SHARED_GOS).values_list("gos", "station__current_dso"))
    _allocation_months(goses)
    _master_data(goses)
    _reconciliation(goses)
    _transfer_of_energy()


with database(), transaction.atomic():
    main()
