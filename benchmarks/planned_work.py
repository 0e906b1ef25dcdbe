"""`python -m benchmarks.planned_work` plans half a year of the fleet in CITYGATE_HOME.

It adds a technician for every sixty stations, stores three runs, and proposes the dates of the first three months.
"""

# ruff: noqa: E402
from datetime import date, timedelta

from benchmarks.pages import credentials
from citygate.commands.startup import database, set_up
from common.dates import today

set_up()

from accounts.models import User
from compliance.planning.agreeing import batches
from compliance.planning.agreeing.queries import VISIT_ROWS, as_visits, plans_by_id
from compliance.planning.agreeing.services import propose_plan
from compliance.planning.columns import State
from compliance.planning.crew.services import save_absence, save_technician
from compliance.planning.models import Run
from compliance.planning.runs.jobs import work_on_waiting_runs
from compliance.planning.runs.services import start_run, store_run
from core.scope import acting_as
from core.ui.questions import EVERYTHING, confirming
from core.writing import commit
from stations.models import Station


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
    drafts = as_visits(VISIT_ROWS.rows(state=State.DRAFT, date__range=(today(), today() + timedelta(91))))
    plans = plans_by_id(pk for visit in drafts for pk in visit["ids"])
    with confirming(EVERYTHING):
        commit(batches.for_many, propose_plan, {"all": (list(plans.values()), {})})


def main() -> None:
    stations = Station.objects.filter(closed_on=None).exclude(latitude=None).order_by("code")
    bases = {_new_colleague(): station for station in list(stations)[::60]}
    with acting_as(_new_colleague().viewer()):
        _add_technicians(bases)
        for start in range(0, 183, 61):  # Half a year of a large fleet is more than one run takes.
            _store_a_run(today() + timedelta(start), today() + timedelta(start + 60))
        _propose()


with database():
    main()
