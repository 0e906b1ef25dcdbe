"""Creating a user, and accepting the terms of use."""

from collections.abc import Mapping

from django.contrib.auth.hashers import make_password
from django.utils import timezone

from accounts.models import ACCOUNTS_LOCK, User
from accounts.permissions import require_grantable
from common.dates import today
from common.faults import BadValue, Refused, Stale
from common.messages import say
from core.parties.models import Party
from core.scope import unscoped
from core.writing import Batch
from formats.tables.addresses import Email, Phone
from formats.tables.kinds import CellType, Text
from formats.tables.style import Style

# Raising it asks everyone to accept the terms of use again.
TERMS_VERSION = 1
_DETAILS: Mapping[str, CellType] = {"name": Text(), "email": Email(), "mobile": Phone(mobile=True)}


def require_not_removed(batch: Batch, user_id: int | None) -> None:
    """Refuse the commit if this user has been removed meanwhile, or the new rows would escape the erasure."""

    def check() -> None:
        with unscoped():
            if User.objects.filter(pk=user_id or 0, removed_at__isnull=False).exists():
                raise Stale

    batch.check(check, ACCOUNTS_LOCK)


def add_user(
    batch: Batch, *, email: str, name: str, mobile: str, party: Party, role: str, password: str | None
) -> User:
    """Stage a new user. Without a password the user cannot sign in, but can have a token."""
    require_grantable(batch.viewer, party, role)
    details = {column: _read(column, text) for column, text in {"name": name, "email": email, "mobile": mobile}.items()}
    return batch.save(User, None, details | {"party": party, "role": role, "password": make_password(password)})


def _read(column: str, text: str) -> str:
    try:
        if value := _DETAILS[column].read(text, Style(today(), typed=True)):
            return str(value)
    except BadValue as error:
        raise Refused.because(error.message, column) from None
    raise Refused.because(say("A value is required here."), column)


def accept_terms(batch: Batch, user: User) -> None:
    if user.terms != TERMS_VERSION:
        batch.save(User, user, {"terms": TERMS_VERSION, "terms_at": timezone.now()})
