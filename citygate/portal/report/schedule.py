"""When each month's mail is due."""

from datetime import date, datetime, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from citygate.portal.report.models import Subscription
from citygate.portal.report.period import previous_month
from common.dates import BELGIUM, add_months, day_of
from core.notifications.reminders import DAILY_AT

# The last days of a month need some time to get on record.
_DAY_OF_MONTH = 3
_PATIENCE = timedelta(hours=1)


def day_of_mail(month: date) -> date:
    return add_months(month, 1).replace(day=_DAY_OF_MONTH)


def next_month_to_mail(now: datetime) -> date:
    """Return the first month whose mail is not due yet."""
    month = previous_month(day_of(now))
    return month if now < datetime.combine(day_of_mail(month), DAILY_AT, BELGIUM) else add_months(month, 1)


def late_mails() -> QuerySet[Subscription]:
    """Return the subscriptions whose mail should have been made an hour ago, whatever kept it from that."""
    return Subscription.objects.filter(next_month__lt=next_month_to_mail(timezone.now() - _PATIENCE))
