"""Reads for those who are signed in."""

from django.db.models import QuerySet
from django.utils import timezone

from accounts.helpdesk import columns
from accounts.helpdesk.calendar import working_days
from accounts.helpdesk.hours import opening_at
from accounts.helpdesk.models import Announcement, ClosingDay, Desk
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
    """Its details, and whether it is open."""
    desk, opening = Desk.objects.first() or Desk(), opening_at(timezone.now(), working_days())
    details = {column.name: getattr(desk, column.name) for column in columns.DESK}
    return details | {"is_open": opening.is_open, "closes_at": opening.closes_at, "opens_at": opening.opens_at}


def not_ended() -> QuerySet[Announcement]:
    return Announcement.objects.filter(ends_at__gt=timezone.now()).order_by("starts_at", "pk")
