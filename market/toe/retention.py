"""Twelve months after its month, all of it goes: the files, the volumes, and the tables that those came in."""

from datetime import date

from django.db import transaction
from django.db.models import Q

from common.dates import add_months, midnight
from common.gas_time import month_of
from core.exchange import originals
from core.exchange.folders import logging_errors
from core.exchange.models import BUSY, InboxFile
from core.scope import SYSTEM
from core.writing import Batch
from formats.toe.months import MONTHS_KEPT
from market import folders
from market.models import MarketMessage
from market.processes import Process
from market.toe.importers import TYPE
from market.toe.models import Month


def delete_expired(day: date) -> None:
    """Run it unscoped. Cut short anywhere, it goes on where it was at its next run."""
    oldest = add_months(month_of(day), -MONTHS_KEPT)
    batch = Batch(SYSTEM)
    for month in Month.objects.filter(month__lt=oldest):
        batch.delete(month)
    batch.commit()

    # What was refused or only previewed has no month, but none later than that of its arrival.
    messages = MarketMessage.objects.filter(Q(month__lt=oldest) | Q(at__lt=midnight(oldest)), process=Process.TOE)
    of_those = Q(sha256__in=messages.values("sha256")) | Q(received_at__lt=midnight(oldest))
    for file in InboxFile.objects.filter(of_those, type=TYPE).exclude(sha256="").exclude(status__in=BUSY):
        originals.discard(file.sha256)
        batch.save(InboxFile, file, {"sha256": ""})
        batch.commit()
    for message in messages.select_related("party"):
        if message.is_outgoing:
            with logging_errors(folders.outbox_of(message)):
                _delete(message)
        else:
            _delete(message)


def _delete(message: MarketMessage) -> None:
    originals.discard(message.sha256)
    with transaction.atomic():
        if message.is_outgoing:
            folders.withdraw(message)
        message.delete()
