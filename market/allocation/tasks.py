from celery import shared_task

from market.allocation import services


@shared_task(name="tend_allocation_months")
def tend_allocation_months() -> None:
    services.tend()


@shared_task(name="compare_allocated_infeeds")
def compare_allocated_infeeds() -> None:
    services.compare_infeeds()
