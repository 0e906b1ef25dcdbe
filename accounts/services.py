"""Writes to users and tokens."""

import hashlib
import secrets

from django.contrib.auth.hashers import make_password

from accounts.models import Token, User
from common.dates import today
from common.faults import BadValue, Forbidden, Refused
from common.messages import say
from common.text import shorten, tidy
from formats.tables.addresses import Email, Phone
from formats.tables.kinds import Kind
from formats.tables.style import Style
from parties.columns import TSO
from parties.models import Party
from parties.scope import Role
from parties.writing import Batch


def add_user(
    batch: Batch, *, email: str, name: str, mobile: str, party: Party, role: str, password: str | None
) -> User:
    """Without a password the user cannot sign in, but can have a token."""
    if not batch.viewer.is_admin:
        raise Forbidden.because(say("Only the TSO’s admin adds users."))
    if role not in Role.values:
        message = say("“{value}” is not one of: {options}.", value=shorten(tidy(role)), options=", ".join(Role.values))
        raise Refused.because(message, "role")
    if role == Role.ADMIN and party.role != TSO:
        raise Refused.because(say("An admin belongs to the TSO."), "role")
    if not 0 < len(name := tidy(name)) <= 100:
        raise Refused.because(say("A name has 1 to 100 characters."), "name")
    email, mobile = _read(Email(), email, "email"), _read(Phone(mobile=True), mobile, "mobile")
    fields = {"email": email, "name": name, "mobile": mobile, "party": party, "role": role}
    return batch.save(User, None, fields | {"password": make_password(password)})


def _read(kind: Kind, text: str, column: str) -> str:
    try:
        if value := kind.read(text, Style(today(), typed=True)):
            return str(value)
    except BadValue as error:
        raise Refused.because(error.message, column) from None
    raise Refused.because(say("A value is required here."), column)


def generate_password() -> str:
    """Without look-alike characters, as it is read from a screen; 79 bits."""
    return "-".join("".join(secrets.choice("abcdefghjkmnpqrstuvwxyz23456789") for _ in range(4)) for _ in range(4))


def set_password(batch: Batch, user: User, password: str) -> None:
    _require_self_or_admin(batch, user)
    batch.save(User, user, {"password": make_password(password)})


def create_token(batch: Batch, user: User, name: str) -> str:
    """Returns the token itself, which is not kept and cannot be shown again."""
    _require_self_or_admin(batch, user)
    token = f"cg_{secrets.token_urlsafe(32)}"
    batch.save(Token, None, {"user": user, "name": name, "digest": token_digest(token)})
    return token


def revoke_token(batch: Batch, token: Token) -> None:
    _require_self_or_admin(batch, token.user)
    batch.delete(token)


def token_digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def _require_self_or_admin(batch: Batch, user: User) -> None:
    if batch.viewer.user_id != user.pk and not batch.viewer.is_admin:
        raise Forbidden.because(say("This is another person’s account."))
