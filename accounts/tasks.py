from celery import shared_task

from accounts.lockout import forget_old_failures
from core.scope import unscoped


@shared_task(name="forget_failed_sign_ins")
def forget_failed_sign_ins() -> None:
    with unscoped():
        forget_old_failures()
