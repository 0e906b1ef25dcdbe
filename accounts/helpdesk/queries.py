"""Reads of working days, the help desk's details and announcements."""

from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils import timezone

from accounts.helpdesk import columns
from accounts.helpdesk.hours import opening_at
from accounts.helpdesk.models import Announcement, ClosingDay, Desk, Figures
from common.working_days import WorkingDays
from core.scope import unscoped
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter

CLOSING_DAY_ROWS = RowSource(ClosingDay, same("id", "date", "reason"), order=("-date",))
CLOSING_DAY_FILTERS = Filter.period("date")

ANNOUNCEMENT_ROWS = RowSource(
    Announcement,
    same("id", *(column.name for column in columns.ANNOUNCEMENT), "banner_from", "mailed_at"),
    order=("-starts_at", "-id"),
)
ANNOUNCEMENT_FILTERS = (Filter.on(columns.KIND), Filter.on(columns.IS_PUBLIC), *Filter.days("starts_at", "ends_at"))
ANNOUNCEMENT_SEARCH = tuple(column.name for column in columns.TEXTS)


def desk_now() -> Row:
    """Return the help desk's details, and whether it is open."""
    desk, opening = Desk.objects.first() or Desk(), opening_at(timezone.now(), working_days())
    details = {column.name: getattr(desk, column.name) for column in columns.DESK}
    return details | {"is_open": opening.is_open, "closes_at": opening.closes_at, "opens_at": opening.opens_at}


def not_ended() -> QuerySet[Announcement]:
    return Announcement.objects.filter(ends_at__gt=timezone.now()).order_by("starts_at", "pk")


def working_days() -> WorkingDays:
    """Return the TSO's calendar with its closing days, in one query. It needs no viewer."""
    with unscoped():
        return WorkingDays(frozenset(ClosingDay.objects.values_list("date", flat=True)))


@dataclass(frozen=True, slots=True)
class PublicData:
    announcements: list[Announcement]
    figures: Figures | None
    help_desk: Row | None


def public_data() -> PublicData:
    """Return all that can be read without signing in. Nothing is cached, so making it private works at once."""
    with unscoped():
        desk = desk_now()
        announcements = list(not_ended().filter(is_public=True))
        return PublicData(announcements, Figures.objects.first(), desk if desk["is_public"] else None)
