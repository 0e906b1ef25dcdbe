from celery import shared_task

from core.exchange import folders, jobs, originals, worker_process

_JOBS = "core.exchange.background.run_waiting_jobs"


@shared_task(name="collect_files")
def collect_files() -> None:
    folders.collect()


@shared_task(name="load_waiting_files")
def load_waiting_files() -> None:
    if not worker_process.is_running(_JOBS) and jobs.waiting().exists():
        worker_process.start(_JOBS)


@shared_task(name="clear_discarded_files")
def clear_discarded_files() -> None:
    originals.clear_discarded()
