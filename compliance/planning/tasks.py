from celery import shared_task


@shared_task(name="solve_waiting_runs")
def solve_waiting_runs() -> None:
    pass
