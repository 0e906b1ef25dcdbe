"""Registering, changing, unlocking, resetting and blocking users. `values` have been parsed by their columns."""

from django.utils import timezone

from accounts.models import ACCOUNTS_LOCK, Token, User
from accounts.people import emails
from accounts.people.models import Block
from accounts.people.permissions import require_changeable, require_other_manager
from accounts.permissions import require_grantable, require_manager
from accounts.personal_data import Person, declarations
from accounts.services.passwords import (
    check_sms_limits,
    clear_lockout,
    reset_credentials,
    send_credentials,
    withdraw_credentials,
)
from accounts.services.users import add_user
from common.faults import Forbidden, Refused
from common.messages import say
from common.types import Values
from core.parties.services import party_for
from core.scope import Role, Viewer
from core.writing import Batch


def register(batch: Batch, values: Values) -> User:
    require_manager(batch.viewer, batch.viewer.party_id)
    party, role = party_for(batch, values.get("party", "")), values.get("role") or Role.READER
    details = {name: values[name] for name in ("name", "email", "mobile")}
    user = add_user(batch, party=party, role=role, password=None, **details)
    batch.save(User, user, {"language": values.get("language", "")})
    send_credentials(batch, user)
    return user


def change(batch: Batch, user: User, values: Values) -> User:
    batch.lock(ACCOUNTS_LOCK)
    require_changeable(batch.viewer, user)
    if values.get("party") and party_for(batch, values["party"]).pk != user.party_id:
        raise Refused.because(say("A user cannot move to another party. Register a new one there."), "party")
    role = values.get("role") or user.role
    require_grantable(batch.viewer, user.party, role)
    require_other_manager(user, role, "role")
    fields: Values = {name: values[name] for name in ("name", "email", "mobile", "language") if name in values}
    before, readdressed = user.as_recipient(), batch.differing(user, fields) & {"email", "mobile"}
    batch.save(User, user, fields | {"role": role})
    if "mobile" in readdressed:
        check_sms_limits(batch, user)
    if readdressed:
        batch.after_write(lambda: withdraw_credentials(user))
        batch.after_write(lambda: emails.tell_of_new_address(user, before))
        if user.password_until and user.is_active:
            # The unused password may have gone to a stranger at the old address, so it is replaced.
            send_credentials(batch, user)
    return user


def unlock(batch: Batch, user: User) -> None:
    require_changeable(batch.viewer, user)
    clear_lockout(batch, user)


def reset(batch: Batch, user: User) -> None:
    batch.lock(ACCOUNTS_LOCK)
    require_changeable(batch.viewer, user)
    if user.pk == batch.viewer.user_id:
        raise Refused.because(say("You cannot reset your own account. Change your password instead."))
    if user.blocked_for:
        raise Refused.because(say("This account is blocked. Unblock it first."))
    send_credentials(batch, user)
    _end_access(batch, user)


def reset_on_server(batch: Batch, user: User) -> str:
    """Reset the account from the command line, and return the new password without sending it."""
    batch.lock(ACCOUNTS_LOCK)
    _end_access(batch, user)
    return reset_credentials(batch, user)


def _end_access(batch: Batch, user: User) -> None:
    """End the sessions, tokens and links that someone who had the account, its mailbox or its phone may hold."""
    batch.save(User, user, {"epoch": user.epoch + 1})
    for token in Token.objects.filter(user=user):
        batch.delete(token)
    person = Person(user)
    for app in declarations():
        app.revoke_access(batch, person)


def require_blocker(viewer: Viewer) -> None:
    if not viewer.is_admin:
        raise Forbidden.because(say("Only the TSO’s admin blocks and unblocks accounts."))


def block(batch: Batch, user: User, values: Values) -> None:
    """Block the account. Annex 7, §4.4 lets the TSO block anyone, even a DSO's last SPOC."""
    batch.lock(ACCOUNTS_LOCK)
    require_blocker(batch.viewer)
    if user.blocked_for:
        raise Refused.because(say("This account is blocked already."))
    if user.role == Role.ADMIN:
        require_other_manager(user, Role.READER)
    batch.save(User, user, {"is_active": False, "blocked_for": values["ground"], "epoch": user.epoch + 1})
    record = batch.save(Block, None, {"user": user, "ground": values["ground"], "note": values.get("note", "")})
    batch.after_write(lambda: withdraw_credentials(user))
    batch.after_write(lambda: emails.tell_of_block(record))


def unblock(batch: Batch, user: User) -> None:
    require_blocker(batch.viewer)
    if not user.blocked_for:
        raise Refused.because(say("This account is not blocked."))
    batch.save(User, user, {"is_active": True, "blocked_for": ""})
    for record in Block.objects.filter(user=user, lifted_at=None):
        batch.save(Block, record, {"lifted_at": timezone.now()})
    batch.after_write(lambda: emails.tell_of_unblocking(user))
