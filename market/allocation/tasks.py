from celery import shared_task

from market.allocation import services


@shared_task(name="advance_allocation_months")
def advance_allocation_months() -> None:
    services.advance_months()
    # This comes second: after downtime, the month whose infeed is due has only just been opened.
    services.dispatch()


@shared_task(name="compare_allocated_infeeds")
def compare_allocated_infeeds() -> None:
    services.compare_infeeds()
