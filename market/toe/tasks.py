from celery import shared_task

from common.dates import today
from market.processes import Process
from market.switches import is_on
from market.toe.retention import delete_expired
from parties.scope import unscoped


@shared_task(name="delete_expired_toe")
def delete_expired_toe() -> None:
    if is_on(Process.TOE):
        with unscoped():
            delete_expired(today())
