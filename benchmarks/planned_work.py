"""`python -m benchmarks.planned_work` plans half a year of the fleet in CITYGATE_HOME.

It adds a technician for every sixty stations, and stores and proposes a run for the first two weeks. The solver would
take minutes over the rest of a large fleet, so those plans are written in bulk. Three months' dates are proposed.
"""

# ruff: noqa: E402
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from benchmarks.pages import credentials
from citygate.commands.startup import database, set_up
from common.dates import today
from common.working_days import SATURDAY

set_up()

from accounts.models import User
from compliance.instruments.queries import due_tests
from compliance.labels import INSTRUMENT_TEST
from compliance.models import Obligation
from compliance.planning import states
from compliance.planning.agreeing import batches
from compliance.planning.agreeing.queries import VISIT_ROWS, as_visits, plans_by_id
from compliance.planning.agreeing.services import propose_plan
from compliance.planning.columns import State
from compliance.planning.crew.services import save_absence, save_technician
from compliance.planning.models import Plan, Run
from compliance.planning.runs.jobs import work_on_waiting_runs
from compliance.planning.runs.services import start_run, store_run
from compliance.rules import ObligationKind
from compliance.rules.history import group
from core.parties.columns import DSO
from core.scope import acting_as
from core.ui.questions import EVERYTHING, confirming
from core.writing import commit
from stations.models import Station

# Days from today.
SOLVED, PROPOSED, PLANNED = 14, 91, 182


def _new_colleague() -> User:
    credentials("TSO")
    return User.objects.latest("pk")


def _add_technicians(bases: dict[User, Station]) -> None:
    for index, (user, station) in enumerate(bases.items()):
        away = today() + timedelta(14 + 7 * (index % 20))
        commit(save_technician, None, {"person": user.email, "station": station.code})
        commit(save_absence, None, {"person": user.email, "from": away, "until": away + timedelta(4)})


def _store_a_run(first: date, last: date) -> None:
    run = commit(start_run, None, {"from": first, "until": last}).row
    work_on_waiting_runs()
    commit(store_run, Run.objects.get(pk=run.pk), {})
    work_on_waiting_runs()


def _propose() -> None:
    drafts = as_visits(VISIT_ROWS.rows(state=State.DRAFT, date__gte=today()))
    plans = plans_by_id(pk for visit in drafts for pk in visit["ids"])
    with confirming(EVERYTHING):
        commit(batches.for_many, propose_plan, {"all": (list(plans.values()), {})})


def _unplanned_work() -> list[Plan]:
    """Return a plan without a date or a person for each test and series check that falls due, by due date."""
    last = today() + timedelta(PLANNED)
    tests = due_tests(today()).queryset().filter(due__lte=last).values_list("due", "station", "instrument")
    checks = Obligation.objects.filter(kind=ObligationKind.SERIES_CHECK, due__lte=last).values_list("due", "station")
    work = [(due, station, INSTRUMENT_TEST, instrument) for due, station, instrument in tests]
    work += [(due, station, ObligationKind.SERIES_CHECK.value, None) for due, station in checks]
    planned = set(Plan.objects.values_list("station", "kind", "for_instrument"))
    return [
        Plan(station_id=station, kind=kind, for_instrument_id=instrument, made_for=due, counts_from=today())
        for due, station, kind, instrument in sorted(work)
        if (station, kind, instrument) not in planned
    ]


def _plan_the_rest(technicians: list[User]) -> None:
    """Give each station one visit. They are spread evenly over the weekdays, two at a time to each technician."""
    plans, dso_of = _unplanned_work(), dict(Station.objects.values_list("pk", "current_dso"))
    visits = group(plans, lambda plan: plan.station_id)
    days = [day for ahead in range(SOLVED, PLANNED) if (day := today() + timedelta(ahead)).weekday() < SATURDAY]
    for index, (station, own) in enumerate(visits.items()):
        for plan in own:
            plan.date, plan.person = days[index * len(days) // len(visits)], technicians[index // 2 % len(technicians)]
            if plan.date < today() + timedelta(PROPOSED):
                plan.state, plan.awaits, plan.with_dso_id = State.PROPOSED, DSO, dso_of[station]
                plan.proposed_at = timezone.now()
    with transaction.atomic():
        Plan.objects.bulk_create(plans, batch_size=500)
        states.after_renewal(())


def main() -> None:
    stations = Station.objects.filter(closed_on=None).exclude(latitude=None).order_by("code")
    bases = {_new_colleague(): station for station in list(stations)[::60]}
    with acting_as(_new_colleague().viewer()):
        _add_technicians(bases)
        _store_a_run(today(), today() + timedelta(SOLVED - 1))
        _propose()
        _plan_the_rest(list(bases))


with database():
    main()
