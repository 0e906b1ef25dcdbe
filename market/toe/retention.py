"""Deletes a month's files, volumes and source tables after twelve months."""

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
    """Delete what has expired on `day`. Call it unscoped. If it is interrupted, the next run completes it."""
    oldest = add_months(month_of(day), -MONTHS_KEPT)
    batch = Batch(SYSTEM)
    for month in Month.objects.filter(month__lt=oldest):
        batch.delete(month)
    batch.commit()

    # A refused or previewed file has no month, so it expires by its date of arrival.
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
