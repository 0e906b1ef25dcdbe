"""The reference standards whose certificates expire, for the daily digest."""

from collections.abc import Iterator
from datetime import date

from django.conf import settings

from common.messages import say
from compliance.columns.instruments import STANDARD
from compliance.models import Instrument
from contacts.directory import Directory
from contacts.models import ContactRole
from core.notifications.due import DueItem, stage_on
from core.ui.cells import url

# A standard that is out of use keeps its place in the tests, so nobody can remove it to end the reminders.
WEEKS_AFTER = 4


def expiring_standards(day: date) -> Iterator[DueItem]:
    directory = Directory()
    standards = Instrument.objects.filter(kind=STANDARD, expires_on__isnull=False).order_by("pk")
    for pk, serial, expiry, dso in standards.values_list("pk", "serial", "expires_on", "stock"):
        assert expiry
        if (stage := stage_on(day, expiry, settings.REMINDER_DAYS["other"])) is not None and stage <= WEEKS_AFTER:
            yield DueItem(
                f"standard:{pk}",
                expiry,
                stage,
                directory.by_mail(dso or directory.tso_id, ContactRole.METERING),
                say("Reference standard {serial}", serial=serial),
                [say("Its certificate is valid until {date}.", date=expiry)],
                url("instrument", pk),
            )
