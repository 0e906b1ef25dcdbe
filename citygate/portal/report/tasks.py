from celery import shared_task

from citygate.portal.report.mailing import send_due


@shared_task(name="send_monthly_reports")
def send_monthly_reports() -> None:
    send_due()
