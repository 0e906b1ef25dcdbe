"""Gauges that are read from the database at each scrape. All are totals: none tells of one party."""

import logging
import math
from collections.abc import Iterator
from datetime import datetime

from django.conf import settings
from django.db import Error
from django.db.models import Count, Min
from django.utils import timezone
from prometheus_client.core import GaugeMetricFamily

from citygate.portal.report.schedule import late_mails
from compliance.assessments import renew_lapsed
from compliance.models import Obligation
from compliance.overdue import count_overdue
from compliance.rules import Status
from core.audit.models import AuditEntry
from core.exchange.models import BUSY, InboxFile
from core.notifications import heartbeat
from core.notifications.models import Medium, Outgoing, State
from core.scope import unscoped
from incidents.models import Part
from incidents.queries.warnings import unconfirmed_parts

logger = logging.getLogger(__name__)


def gauges() -> list[GaugeMetricFamily]:
    """Return all gauges. If the database is down, only that is reported, as zeros would say that all is well."""
    try:
        renew_lapsed()  # as before any page: yesterday's count of what is overdue would be wrong
        with unscoped():
            readings = [*_outbox(), *_failures(), *_scheduler(), *_incidents(), *_work()]
    except Error as error:
        logger.error("The database does not answer: %s", error)
        readings = []
    return [_gauge("database_up", "Whether the database answers.", bool(readings)), *readings]


def _gauge(name: str, about: str, value: float | None = None, labels: list[str] | None = None) -> GaugeMetricFamily:
    return GaugeMetricFamily(f"citygate_{name}", about, value, labels)


def _age(moment: datetime) -> float:
    return max((timezone.now() - moment).total_seconds(), 0)


def _outbox() -> Iterator[GaugeMetricFamily]:
    labels = ["medium", "urgent"]
    size = _gauge("outbox_messages", "Messages that have yet to leave.", labels=labels)
    age = _gauge("outbox_age_seconds", "How long the oldest of them has waited.", labels=labels)
    rows = Outgoing.objects.filter(due_at__isnull=False).values_list(*labels).annotate(Count("pk"), Min("created_at"))
    lanes = {(medium, urgent): (count, _age(oldest)) for medium, urgent, count, oldest in rows}
    for medium in Medium.values:
        for urgent in (True, False):
            for gauge, value in zip((size, age), lanes.get((medium, urgent), (0, 0)), strict=True):
                gauge.add_metric([medium, str(urgent).lower()], value)
    yield from (size, age)


def _failures() -> Iterator[GaugeMetricFamily]:
    labels = ["medium", "urgent"]
    failed = _gauge("failed_messages", "Messages that were refused for good, and wait for the admin.", labels=labels)
    rows = Outgoing.objects.filter(state=State.FAILED).values_list(*labels).annotate(Count("pk"))
    lanes = {(medium, urgent): count for medium, urgent, count in rows}
    for medium in Medium.values:
        for urgent in (True, False):
            failed.add_metric([medium, str(urgent).lower()], lanes.get((medium, urgent), 0))
    yield failed


def _incidents() -> Iterator[GaugeMetricFamily]:
    awaited = dict(Part.objects.filter(acknowledged_at=None).values_list("incident", "incident__reported_at"))
    age = max(map(_age, awaited.values()), default=0)
    untold = {part["incident"] for part in unconfirmed_parts() if part["warning"]}
    yield _gauge("unacknowledged_incidents", "Incidents that a party has yet to acknowledge.", len(awaited))
    yield _gauge("unacknowledged_incident_age_seconds", "Since the oldest of them was reported.", age)
    yield _gauge("undelivered_incidents", "Incidents whose messages did not reach a dispatching.", len(untold))


def _scheduler() -> Iterator[GaugeMetricFamily]:
    age = _gauge("heartbeat_age_seconds", "Since a worker last ran the scheduler's heartbeat.", labels=["queue"])
    beats = heartbeat.last_beats()
    for queue in settings.QUEUES:
        age.add_metric([queue], _age(beats[queue]) if queue in beats else math.inf)
    yield age
    yield _gauge("reminders_failing", "Whether the daily reminders fail.", heartbeat.scheduler_state() == "failing")
    yield _gauge("late_monthly_reports", "Users whose management report is an hour late.", late_mails().count())


def _work() -> Iterator[GaugeMetricFamily]:
    overdue = Obligation.objects.filter(status=Status.OVERDUE)
    files, unsealed = InboxFile.objects.filter(status__in=BUSY), AuditEntry.objects.filter(sequence=None)
    yield _gauge("overdue_work", "Overdue rows on the due list.", count_overdue())
    yield _gauge("overdue_obligations", "Of those, the contract's obligations.", overdue.count())
    yield _gauge("waiting_files", "Files that are queued or being read.", files.count())
    yield _gauge("unsealed_audit_entries", "Audit entries that are not in the chain yet.", unsealed.count())
