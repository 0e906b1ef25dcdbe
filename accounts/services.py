"""Creating a user."""

from django.contrib.auth.hashers import make_password

from accounts.models import User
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
