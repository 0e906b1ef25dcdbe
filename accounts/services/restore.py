"""Repairs sign-in after a restore without the secret key.

Without that key, the authenticator apps' secrets and the text of unsent passwords and codes cannot be read.
"""

from dataclasses import dataclass

from accounts.models import User
from accounts.services.passwords import reset_credentials, send_password
from accounts.services.second_factor import drop_lost_authenticator
from core.notifications.models import Outgoing, Purpose, State
from core.notifications.outbox import withdraw
from core.writing import Batch


@dataclass(frozen=True, slots=True)
class Fallback:
    """How many users lost their authenticator app, and how many were sent a new password."""

    apps: int
    passwords: int


def fall_back_on_sms(batch: Batch) -> Fallback:
    """Move app users to SMS codes, and resend lost passwords. Run it unscoped, before the database is in use."""
    lost = Outgoing.objects.filter(body="").exclude(secret_until=None)
    unsent = lost.filter(purpose=Purpose.ACCOUNT).exclude(due_at=None)
    topics = set(unsent.values_list("topic", flat=True))
    lost.filter(state=State.SENDING).update(state=State.WAITING)
    withdraw(list(lost.values_list("pk", flat=True)))
    apps = passwords = 0
    for user in User.objects.select_related("party").order_by("pk"):
        if user.authenticator:
            drop_lost_authenticator(batch, user)
            apps += 1
        elif user.is_active and user.password_until and f"password:{user.pk}" in topics:
            _send_another(batch, user)
            passwords += 1
    return Fallback(apps, passwords)


def _send_another(batch: Batch, user: User) -> None:
    password = reset_credentials(batch, user)
    batch.after_write(lambda: send_password(user, password))
