from celery import shared_task, signals

from notifications import pulse
from notifications.delivery import expire_secrets
from notifications.reminding import remind_daily
from notifications.standby import stand_by
from notifications.sweeping import sweep
from parties.scope import unscoped

signals.worker_process_init.connect(stand_by)


@shared_task(name="deliver_messages")
def deliver_messages() -> None:
    sweep()


@shared_task(name="wipe_expired_secrets")
def wipe_expired_secrets() -> None:
    with unscoped():
        expire_secrets()


@shared_task(name="send_daily_reminders")
def send_daily_reminders() -> None:
    remind_daily()


@shared_task(name="beat_for_delivery")
def beat_for_delivery() -> None:
    pulse.beat("delivery")


@shared_task(name="beat_for_jobs")
def beat_for_jobs() -> None:
    pulse.beat("jobs")
