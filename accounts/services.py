"""Creating a user, and who may manage whom."""

from collections.abc import Mapping

from django.contrib.auth.hashers import make_password

from accounts.models import ACCOUNTS_LOCK, User
from common.dates import today
from common.faults import BadValue, Forbidden, Refused, Stale
from common.messages import say
from common.text import shorten, tidy
from core.parties.columns import TSO
from core.parties.models import Party
from core.scope import Role, Viewer, unscoped
from core.writing import Batch
from formats.tables.addresses import Email, Phone
from formats.tables.kinds import CellType, Text
from formats.tables.style import Style

_DETAILS: Mapping[str, CellType] = {"name": Text(), "email": Email(), "mobile": Phone(mobile=True)}


def manages_users(viewer: Viewer) -> bool:
    return viewer.is_at_least(Role.SPOC)


def may_manage(viewer: Viewer, party_id: int | None, role: str) -> bool:
    """Someone of this party with this role. So nobody can raise their own."""
    return viewer.is_admin or (manages_users(viewer) and viewer.party_id == party_id and viewer.is_at_least(role))


def require_manager(viewer: Viewer, party_id: int | None, role: str = Role.READER) -> None:
    if not may_manage(viewer, party_id, Role.READER):
        raise Forbidden.because(say("Only a party’s own SPOC and the TSO’s admin manage its users."), "party")
    if not may_manage(viewer, party_id, role):
        raise Forbidden.because(say("This role is above your own."), "role")


def require_grantable(viewer: Viewer, party: Party, role: str) -> None:
    if role not in Role.values:
        message = say("“{value}” is not one of: {options}.", value=shorten(tidy(role)), options=", ".join(Role.values))
        raise Refused.because(message, "role")
    require_manager(viewer, party.pk, role)
    if role == Role.ADMIN and party.role != TSO:
        raise Refused.because(say("An admin belongs to the TSO."), "role")


def rely_on_account(batch: Batch, user_id: int | None) -> None:
    """What is written for a person while they are being removed would escape their erasure."""

    def check() -> None:
        with unscoped():
            if User.objects.filter(pk=user_id or 0, removed_at__isnull=False).exists():
                raise Stale

    batch.check(check, ACCOUNTS_LOCK)


def add_user(
    batch: Batch, *, email: str, name: str, mobile: str, party: Party, role: str, password: str | None
) -> User:
    """Without a password the user cannot sign in, but can have a token."""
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
