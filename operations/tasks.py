from celery import shared_task

from operations.services import passing_on


@shared_task(name="pass_on_notices")
def pass_on_notices() -> None:
    passing_on.pass_on_notices()
