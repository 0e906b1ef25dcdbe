from celery import shared_task

from common.dates import today
from core.scope import unscoped
from market.toe.retention import delete_expired


@shared_task(name="delete_expired_toe")
def delete_expired_toe() -> None:
    """Also while the process is off: that does not lengthen the time for which volumes may be kept."""
    with unscoped():
        delete_expired(today())
