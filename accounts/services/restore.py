"""After a restore without the secret key, the apps' keys and the text of waiting passwords and codes are lost."""

from dataclasses import dataclass

from accounts.models import User
from accounts.services.passwords import reset_credentials, send_password
from accounts.services.second_factor import drop_lost_authenticator
from core.notifications.models import Outgoing, Purpose, State
from core.notifications.outbox import withdraw
from core.writing import Batch, committed


@dataclass(frozen=True, slots=True)
class Fallback:
    apps: int
    passwords: int


@committed
def fall_back_on_sms(batch: Batch) -> Fallback:
    """Run it unscoped, before anything else uses the database."""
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
