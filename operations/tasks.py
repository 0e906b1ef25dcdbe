from celery import shared_task

from operations.services import handover


@shared_task(name="pass_on_notices")
def pass_on_notices() -> None:
    handover.pass_on_notices()
