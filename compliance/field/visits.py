"""A person's visits. The plans with one station, date and person make one visit."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import Q
from django.utils import timezone

from common.dates import today
from compliance.field.models import Delivery
from compliance.planning.day_load import driving_order, place_at
from compliance.planning.figures import planning_rules
from compliance.planning.models import Plan, Technician
from compliance.planning.queries import DONE_ROWS, PLAN_ROWS
from compliance.planning.solver.problem import Place
from compliance.rules.history import group
from core.ui.rows import Row
from stations.models import Station

DAYS_AHEAD = 14
MOST_ON_A_PHONE = 60
# A failed check may be followed by a swap, so a visit stays for this long after an entry has arrived.
_STAYS_FOR = timedelta(hours=24)


@dataclass(frozen=True)
class Visit:
    """`to_do` has the rows of the `plans` whose work is not on record yet."""

    station: Station
    date: date
    plans: list[Plan]
    to_do: list[Row]

    @property
    def id(self) -> int:
        return self.plans[0].pk


def visits_of(user_id: int) -> list[Visit]:
    """Return the visits that are still to do, today's, and those just worked on: by day, and in driving order."""
    to_do = PLAN_ROWS.rows(person=user_id)
    worked_on = Delivery.objects.filter(user=user_id, at__gt=timezone.now() - _STAYS_FOR).values("plan_id")
    done_today = DONE_ROWS.rows(person=user_id, date=today())
    shown = Q(pk__in=[row["id"] for row in (*to_do, *done_today)]) | Q(pk__in=worked_on)
    visits = _visits(Q(shown, person=user_id), to_do)
    technician = Technician.objects.filter(user=user_id).first()
    base = place_at(technician.latitude, technician.longitude) if technician else None
    days = group(visits, lambda visit: visit.date).values()
    return [visit for day in days for visit in _in_driving_order(day, base)]


def visit_with(plan: Plan) -> Visit:
    together = Q(station=plan.station_id, date=plan.date, person=plan.person_id)
    return _visits(together, PLAN_ROWS.rows(together))[0]


def for_the_phone(visits: list[Visit], asked_for: Collection[int]) -> list[Visit]:
    """Choose the visits that a phone holds in full: those that it asks for by a plan's id, and then the nearest."""
    day = today()

    def is_asked_for(visit: Visit) -> bool:
        return any(plan.pk in asked_for for plan in visit.plans)

    near = (x for x in visits if x.date <= day + timedelta(DAYS_AHEAD) or is_asked_for(x) or not x.to_do)
    by_need = sorted(near, key=lambda visit: (not is_asked_for(visit), abs(visit.date - day)))
    chosen = {visit.id for visit in by_need[:MOST_ON_A_PHONE]}
    return [visit for visit in visits if visit.id in chosen]


def _visits(where: Q, to_do: Iterable[Row]) -> list[Visit]:
    rows = {row["id"]: row for row in to_do}
    plans = Plan.objects.filter(where).select_related("station__current_dso", "for_meter", "for_instrument")
    grouped = group(plans.order_by("date", "station__code", "pk"), lambda plan: (plan.date, plan.station_id))
    return [
        Visit(own[0].station, own[0].date, own, [rows[plan.pk] for plan in own if plan.pk in rows])
        for own in grouped.values()
    ]


def _in_driving_order(visits: list[Visit], base: Place | None) -> list[Visit]:
    places = [place_at(visit.station.latitude, visit.station.longitude) for visit in visits]
    return [visits[index] for index in driving_order(base, places, planning_rules()).order]
