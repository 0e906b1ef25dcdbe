"""Provides the reminders for the transfer of energy, which is due by the end of M+2."""

from collections.abc import Iterator
from datetime import date

from django.conf import settings

from common.dates import add_months
from common.gas_time import last_of_month
from common.messages import say
from contacts.directory import Directory
from contacts.models import ContactRole
from core.notifications.due import DueItem, stage_on
from core.ui.cells import url
from formats.tables.months import iso_month
from formats.toe.months import due_on
from market.processes import Process
from market.switches import is_on
from market.toe.models import Delivery
from market.toe.queries import CHANGED, OVERDUE, STATUSES, WAITING, own_overlaps, status_of


def due_items(day: date) -> Iterator[DueItem]:
    if not is_on(Process.TOE):
        return
    by_month: dict[date, list[Delivery]] = {}
    for each in Delivery.objects.select_related("month"):
        by_month.setdefault(each.month.month, []).append(each)
    directory = Directory()
    for month, deliveries in by_month.items():
        yield from _files(day, month, deliveries, directory)
        yield from _overlaps(day, month, deliveries, directory)
        following = add_months(month, 1)
        yield from _volumes(day, following, deliveries, by_month.get(following, []), directory)


def _stage(day: date, month: date) -> int | None:
    return stage_on(day, due_on(month), settings.REMINDER_DAYS["other"]) if day > last_of_month(month) else None


def _files(day: date, month: date, deliveries: list[Delivery], directory: Directory) -> Iterator[DueItem]:
    status = status_of(month, deliveries, day)
    if status in (WAITING, OVERDUE, CHANGED) and (stage := _stage(day, month)) is not None:
        yield DueItem(
            f"toe:{month:%Y-%m}",
            due_on(month),
            stage,
            directory.by_mail(directory.tso_id, ContactRole.METERING),
            say("Transfer of energy of {month}", month=iso_month(month)),
            [STATUSES[CHANGED if status == CHANGED else WAITING]],
            url("toe-month", deliveries[0].month_id),
        )


def _overlaps(day: date, month: date, deliveries: list[Delivery], directory: Directory) -> Iterator[DueItem]:
    """Remind each DSO of overlapping volumes, because the one that loaded first saw no warning."""
    if len(deliveries) < 2 or (stage := _stage(day, month)) is None:
        return
    for each in deliveries:
        if each.dso_id and (found := own_overlaps(each.month_id, each.dso_id)):
            yield DueItem(
                f"toe-overlap:{month:%Y-%m}:{each.dso_id}",
                due_on(month),
                stage,
                directory.by_mail(each.dso_id, ContactRole.METERING),
                say("Flexibility volumes of {month}", month=iso_month(month)),
                found,
                url("toe-month", each.month_id),
            )


def _volumes(
    day: date, month: date, before: list[Delivery], given: list[Delivery], directory: Directory
) -> Iterator[DueItem]:
    """Remind those who had volumes the month before. This stops at the deadline, as they may have had no activation."""
    if day > due_on(month) or (stage := _stage(day, month)) is None:
        return
    for dso_id in {each.dso_id for each in before if each.quarters} - {each.dso_id for each in given}:
        party_id = dso_id or directory.tso_id
        yield DueItem(
            f"toe-volumes:{month:%Y-%m}:{party_id}",
            due_on(month),
            stage,
            directory.by_mail(party_id, ContactRole.METERING),
            say("Flexibility volumes of {month}", month=iso_month(month)),
            [say("You loaded volumes for the month before, and none for this one.")],
            url("toe-months"),
        )
