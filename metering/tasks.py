from celery import shared_task

from metering import review


@shared_task(name="review_metering")
def review_metering() -> None:
    review.catch_up()
