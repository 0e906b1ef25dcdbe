"""Provides the reminders for the monthly allocation."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db import models

from accounts.helpdesk.queries import working_days
from common.dates import add_months
from common.gas_time import month_of
from common.messages import say
from contacts.directory import Directory, distinct
from contacts.models import ContactRole
from core.notifications.due import AT_ONCE, DueItem, stage_on
from core.notifications.emails import Recipient
from formats.tables.months import iso_month
from market import switches
from market.allocation.models import GosMonth
from market.allocation.queries.months import MONTHS, SEND_INFEED
from market.allocation.scheduled import reminders as scheduled
from market.allocation.steps.deadlines import PROVISIONAL_INFEED, REACTION_MIA21, last_day
from market.allocation.steps.machine import FINISHED, Step
from market.models import MarketMessage
from market.processes import Process

_CHANGED = say("The infeed has changed since the last calculation.")
_CORRECTED = say("A correction of a meter line has changed the infeed since the last calculation.")


def due_items(day: date) -> Iterator[DueItem]:
    """Yield each task at once, on its last day, and weekly when late, because reaction times are only a few days."""
    if not switches.is_on(Process.ALLOCATION):
        return
    directory = Directory()
    tso = directory.by_mail(directory.tso_id, ContactRole.METERING)
    yield from _provisional_infeed(day, tso)
    yield from scheduled.due_items(day, tso)
    for row in MONTHS.rows(~models.Q(step__in=FINISHED) | models.Q(infeed_changed_on__isnull=False)):
        title = say("Allocation of {gos}, {month}", gos=row["gos"], month=iso_month(row["month"]))
        path = f"/market/allocation/{row['id']}/"
        for wait in row["waits"]:
            due = last_day(wait.due)
            if (stage := stage_on(day, due, (AT_ONCE, 0))) is None:
                continue
            own = directory.by_mail(wait.dso_id, ContactRole.METERING) if wait.dso_id else tso
            key = f"allocation:{row['id']}:{wait.party}:{'infeed' if wait.task is SEND_INFEED else row['turn']}"
            notes = [say("{label}: {value}", label=wait.who, value=wait.task)]
            yield DueItem(key, due, stage, distinct([*own, *tso]) if due < day else own, title, notes, path)
        if (changed_on := row["infeed_changed_on"]) and changed_on <= day:
            due = working_days().after(changed_on, REACTION_MIA21[Step.GRF])
            cause = _CORRECTED if row["changed_by_correction"] else _CHANGED
            yield DueItem(f"allocation:{row['id']}:changed", due, -AT_ONCE, tso, title, [cause], path)


def _provisional_infeed(day: date, tso: list[Recipient]) -> Iterator[DueItem]:
    """Remind the TSO for the last month whose 20th has passed, if the month before was allocated here."""
    month = month_of(day - timedelta(20))
    sent = MarketMessage.objects.filter(type="INFEED-GCV", is_outgoing=True, month=month, topic="")
    if sent.exists() or not GosMonth.objects.filter(month=add_months(month, -1)).exists():
        return
    due = working_days().from_day_of_month(month.year, month.month, 20, PROVISIONAL_INFEED)
    if (stage := stage_on(day, due, (AT_ONCE, 0))) is not None:
        title = say("Send the provisional infeed, up to {day}", day=month.replace(day=20))
        notes = [say("It leaves by itself on that day, with the values that have been loaded by then.")] * (day < due)
        yield DueItem(f"provisional-infeed:{iso_month(month)}", due, stage, tso, title, notes, "/market/allocation/")
