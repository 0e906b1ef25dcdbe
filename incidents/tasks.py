from celery import shared_task

from incidents.services.escalation import escalate_due


@shared_task(name="escalate_incidents")
def escalate_incidents() -> None:
    escalate_due()
