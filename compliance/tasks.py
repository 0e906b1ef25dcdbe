from celery import shared_task

from compliance.assessments import renew_lapsed


@shared_task(name="renew_lapsed_standings")
def renew_lapsed_standings() -> None:
    """Renew the lapsed assessments, so that the day's first visitor does not have to wait for that."""
    renew_lapsed()
