from celery import shared_task

from common.dates import today
from core.scope import unscoped
from market.toe.retention import delete_expired


@shared_task(name="delete_expired_toe")
def delete_expired_toe() -> None:
    """Delete expired volumes. It runs while the process is off too, because the retention limit still holds."""
    with unscoped():
        delete_expired(today())
