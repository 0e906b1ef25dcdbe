"""Switches a user's monthly mail on and off. Every role may, since it changes nothing for anyone else."""

from django.utils import timezone

from accounts.models import ACCOUNTS_LOCK, User
from citygate.portal.report.models import Subscription
from citygate.portal.report.schedule import next_month_to_mail
from common.faults import Stale
from core.scope import current_viewer
from core.writing import Batch


def own_subscription() -> Subscription | None:
    return Subscription.objects.filter(user=current_viewer().user_id or 0).first()


def set_subscription(batch: Batch, wanted: bool) -> None:
    batch.lock(ACCOUNTS_LOCK)
    if (user := User.objects.filter(pk=batch.viewer.user_id or 0, is_active=True).first()) is None:
        raise Stale
    subscription = own_subscription()
    if wanted and subscription is None:
        # Only a month whose mail is still to come, so that switching off and on brings none twice.
        batch.save(Subscription, None, {"user": user, "next_month": next_month_to_mail(timezone.now())})
    elif subscription and not wanted:
        batch.delete(subscription)
