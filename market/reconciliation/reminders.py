"""Provides the reminders for a DSO's missing RNINFO, and for the RSINFO that the TSO has yet to make."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta

from django.conf import settings

from common.dates import add_months
from common.messages import say
from contacts.directory import Directory
from core.notifications.due import DueItem, stage_on
from core.parties.models import Party
from core.ui.cells import url
from formats.tables.months import iso_month
from market.processes import Process
from market.reconciliation import queries
from market.reconciliation.models import AcceptedRnInfo
from market.reconciliation.progress import MonthProgress
from market.switches import is_on


def due_items(day: date) -> Iterator[DueItem]:
    if not is_on(Process.RECONCILIATION):
        return
    upcoming, directory = queries.calendar().open_month(day), Directory()
    # Do not remind anyone of a deadline that passed before the process was first used.
    last = add_months(upcoming, -1)
    for month in (last, upcoming) if AcceptedRnInfo.objects.filter(month__lte=last).exists() else (upcoming,):
        if not (progress := MonthProgress(month)).is_settled:
            yield from _items(progress, day, directory)


def _items(progress: MonthProgress, day: date, directory: Directory) -> Iterator[DueItem]:
    month, due = iso_month(progress.month), progress.late_from - timedelta(1)
    path, days_ahead = f"{url('reconciliation')}?month={month}", settings.REMINDER_DAYS["other"]
    if (stage := stage_on(day, due, days_ahead)) is not None:
        counts = Counter(row["dso"] for row in progress.missing)
        for dso in Party.objects.filter(code__in=counts):
            yield DueItem(
                f"rninfo:{dso.pk}:{month}",
                due,
                stage,
                directory.by_mail(dso.pk, "metering"),
                say("Send the RNINFO for {month}", month=month),
                [say("Network points without a message: {count}.", count=counts[dso.code])],
                path,
            )
    if progress.received and (stage := stage_on(day, progress.late_from, (0,))) is not None:
        notes = [say("Network points without a message: {count}.", count=len(progress.missing))] * bool(
            progress.missing
        )
        if progress.missing_prices:
            notes.append(say("There is no gas price for: {months}.", months=", ".join(progress.missing_prices)))
        yield DueItem(
            f"rsinfo:{month}",
            progress.late_from,
            stage,
            directory.by_mail(directory.tso_id, "billing"),
            say("Make the RSINFO for {month}", month=month),
            notes,
            path,
        )
