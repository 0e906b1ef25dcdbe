from celery import shared_task

from compliance.planning.runs import jobs, services
from core.exchange import worker_process
from core.scope import unscoped

_RUNS = "compliance.planning.runs.jobs.work_on_waiting_runs"


@shared_task(name="solve_waiting_runs")
def solve_waiting_runs() -> None:
    if not worker_process.is_running(_RUNS) and jobs.waiting().exists():
        worker_process.start(_RUNS)


@shared_task(name="clear_old_runs")
def clear_old_runs() -> None:
    with unscoped():
        services.clear_old_runs()
