from celery import shared_task, signals

from core.notifications import heartbeat
from core.notifications.delivery import deliver_due, expire_secrets
from core.notifications.reminders import remind_daily
from core.notifications.standby import start_standby
from core.scope import unscoped

signals.worker_process_init.connect(start_standby)


@shared_task(name="deliver_messages")
def deliver_messages() -> None:
    deliver_due()


@shared_task(name="wipe_expired_secrets")
def wipe_expired_secrets() -> None:
    with unscoped():
        expire_secrets()


@shared_task(name="send_daily_reminders")
def send_daily_reminders() -> None:
    remind_daily()


@shared_task(name="beat_for_delivery")
def beat_for_delivery() -> None:
    heartbeat.beat("delivery")


@shared_task(name="beat_for_jobs")
def beat_for_jobs() -> None:
    heartbeat.beat("jobs")
