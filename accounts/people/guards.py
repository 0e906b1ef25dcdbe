"""Who may touch an account, and the rule that a party keeps a SPOC and the installation an admin."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from django.db import transaction

from accounts.models import ACCOUNTS_LOCK, User
from accounts.services import may_manage, require_manager
from common.faults import Forbidden, Refused
from common.messages import say
from core.database import advisory_lock
from core.scope import Role, Viewer
from core.writing import Batch, committed

R = TypeVar("R")
P = ParamSpec("P")

# The TSO's admins count as its SPOCs.
MANAGING = (Role.SPOC, Role.ADMIN)


def in_turn(service: Callable[Concatenate[Batch, P], R]) -> Callable[P, R]:
    """As `committed`, but the service reads only when it has its turn: of two at once, the second sees the first."""

    @wraps(service)
    def run(*args: P.args, **kwargs: P.kwargs) -> R:
        with transaction.atomic():
            advisory_lock(ACCOUNTS_LOCK)
            return committed(service)(*args, **kwargs)

    return run


def may_change(viewer: Viewer, user: User) -> bool:
    return may_manage(viewer, user.party_id, user.role) and (viewer.is_admin or not user.blocked_for)


def require_changeable(viewer: Viewer, user: User) -> None:
    """A blocked account is the admin's alone: a SPOC who could remove or rename it could register its address anew."""
    require_manager(viewer, user.party_id, user.role)
    if not may_change(viewer, user):
        raise Forbidden.because(say("The TSO has blocked this account. Only its admin can change or remove it."))


def require_another(user: User, role: str, column: str = "") -> None:
    """Before `user` is left with only this role."""
    if not user.is_active or user.role not in MANAGING:
        return
    others = User.objects.filter(party=user.party_id, is_active=True).exclude(pk=user.pk)
    if user.role == Role.ADMIN and role != Role.ADMIN and not others.filter(role=Role.ADMIN).exists():
        raise Refused.because(say("This is the last admin. Appoint another one first."), column)
    if role not in MANAGING and not others.filter(role__in=MANAGING).exists():
        raise Refused.because(say("This is the party’s last SPOC. Appoint another one first."), column)
