from celery import shared_task

from parties.audit.sealing import seal_waiting


@shared_task(name="seal_audit_entries")
def seal_audit_entries() -> None:
    seal_waiting()
