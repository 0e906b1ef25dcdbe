"""Who may change an account or answer a privacy request, and the rule that a SPOC and an admin must remain."""

from django.db.models import Q

from accounts.models import User
from accounts.people.columns import CORRECTION
from accounts.people.models import PrivacyRequest
from accounts.permissions import manages_users, may_manage, require_manager
from common.faults import Forbidden, Refused
from common.messages import say
from core.scope import Role, Viewer

# The TSO's admins count as its SPOCs.
MANAGER_ROLES = (Role.SPOC, Role.ADMIN)


def may_change(viewer: Viewer, user: User) -> bool:
    return may_manage(viewer, user.party_id, user.role) and (viewer.is_admin or not user.blocked_for)


def require_changeable(viewer: Viewer, user: User) -> None:
    """Refuse unless the viewer may change this account.

    Only the admin may change a blocked one. A SPOC who could remove or rename it could register its address again.
    """
    require_manager(viewer, user.party_id, user.role)
    if not may_change(viewer, user):
        raise Forbidden.because(say("The TSO has blocked this account. Only its admin can change or remove it."))


def require_other_manager(user: User, role: str, column: str = "") -> None:
    """Refuse if giving the user this role would leave no admin, or leave the party without a SPOC."""
    if not user.is_active or user.role not in MANAGER_ROLES:
        return
    others = User.objects.filter(party=user.party_id, is_active=True).exclude(pk=user.pk)
    if user.role == Role.ADMIN and role != Role.ADMIN and not others.filter(role=Role.ADMIN).exists():
        raise Refused.because(say("This is the last admin. Appoint another one first."), column)
    if role not in MANAGER_ROLES and not others.filter(role__in=MANAGER_ROLES).exists():
        raise Refused.because(say("This is the party’s last SPOC. Appoint another one first."), column)


def answerable_by(viewer: Viewer) -> Q:
    """Return the filter for the privacy requests that this viewer may answer."""
    if viewer.is_admin:
        return Q(pk__isnull=False)
    if not manages_users(viewer):
        return Q(pk__in=())
    return Q(kind=CORRECTION, user__party=viewer.party_id) & ~Q(user__role=Role.ADMIN)


def may_answer(viewer: Viewer, request: PrivacyRequest) -> bool:
    return PrivacyRequest.objects.filter(answerable_by(viewer), pk=request.pk).exists()


def require_answerer(viewer: Viewer, request: PrivacyRequest) -> None:
    if not may_answer(viewer, request):
        raise Forbidden.because(say("A SPOC answers a correction, and the TSO’s admin an objection."))
