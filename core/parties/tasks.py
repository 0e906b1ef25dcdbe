from celery import shared_task

from core.audit.sealing import seal_waiting
from core.idempotency.cleanup import delete_expired
from core.scope import unscoped


@shared_task(name="seal_audit_entries")
def seal_audit_entries() -> None:
    seal_waiting()


@shared_task(name="delete_expired_requests")
def delete_expired_requests() -> None:
    with unscoped():
        delete_expired()
