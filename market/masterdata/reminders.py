"""Provides the reminders for master data."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from accounts.helpdesk.queries import working_days
from common.dates import add_months
from common.gas_time import month_of
from common.messages import say
from common.working_days import WorkingDays
from contacts.directory import Directory
from contacts.models import ContactRole
from core.notifications.due import DueItem, stage_on
from core.parties.models import Party
from core.ui.cells import url
from formats.tables.months import iso_month
from market import switches
from market.masterdata.columns import PORTFOLIOS, SUBJECTS
from market.masterdata.models import Publication
from market.masterdata.queries import points_in, portfolios_in
from market.masterdata.queries.months import last_declared
from market.masterdata.services.shippers import workbook_rows
from market.processes import Process

# Deadlines, in working days before (negative) or after the month.
PROVISIONAL, SHIPPERS = -3, 3
# The installation's own reminder days suit yearly work, and are too far ahead for a monthly message.
_DAYS_AHEAD = (7, 1)


def due_items(day: date) -> Iterator[DueItem]:
    if not switches.is_on(Process.ALLOCATION):
        return
    directory, calendar, month = Directory(), working_days(), month_of(day)
    for each in (month, add_months(month, 1)):
        yield from _provisional(day, each, calendar, directory)
    yield from _shippers(day, add_months(month, -1), calendar, directory)


def provisional_due(month: date, calendar: WorkingDays) -> date:
    return calendar.from_month(month.year, month.month, PROVISIONAL)


def shippers_due(month: date, calendar: WorkingDays) -> date:
    return calendar.from_month(month.year, month.month, SHIPPERS)


def carried_over(month: date) -> dict[int, set[str]]:
    """Return the subjects that each DSO has no message for, though it has data. A DSO without any data owes none."""
    owed = defaultdict(set)
    if any(declared < month for declared in last_declared(month).values()):
        for portfolio in portfolios_in(month, month__lt=month):
            owed[portfolio.dso_id].add(PORTFOLIOS)
        for point in points_in(month, month__lt=month):
            owed[point.dso_id].add(point.direction)
    return owed


def page_for(month: date, subjects: set[str]) -> str:
    return f"{url('market-portfolios' if PORTFOLIOS in subjects else 'market-points')}?month={iso_month(month)}"


def shippers_are_unpublished(month: date) -> bool:
    return not Publication.objects.filter(month=month).exists() and bool(workbook_rows(month))


def _provisional(day: date, month: date, calendar: WorkingDays, directory: Directory) -> Iterator[DueItem]:
    """Remind each DSO whose data would otherwise carry over."""
    due = provisional_due(month, calendar)
    if (stage := stage_on(day, due, _DAYS_AHEAD)) is None:
        return
    owed = carried_over(month)
    for dso in Party.objects.filter(pk__in=owed):
        told = [dso.pk, directory.tso_id] if due < day else [dso.pk]
        yield DueItem(
            f"master-data:{dso.pk}:{iso_month(month)}",
            due,
            stage,
            [each for party in told for each in directory.by_mail(party, ContactRole.METERING)],
            say("{label}: {value}", label=dso.name, value=say("Master data of {month}", month=iso_month(month))),
            [
                say("{subject}: no message yet, so the earlier situation carries over.", subject=label)
                for subject, label in SUBJECTS.labels.items()
                if subject in owed[dso.pk]
            ],
            page_for(month, owed[dso.pk]),
        )


def _shippers(day: date, month: date, calendar: WorkingDays, directory: Directory) -> Iterator[DueItem]:
    due = shippers_due(month, calendar)
    stage = stage_on(day, due, _DAYS_AHEAD)
    if stage is not None and shippers_are_unpublished(month):
        yield DueItem(
            f"valid-shippers:{iso_month(month)}",
            due,
            stage,
            directory.by_mail(directory.tso_id, ContactRole.METERING),
            say("Publish the valid shippers of {month}", month=iso_month(month)),
            [],
            url("market-validities-publish"),
        )
