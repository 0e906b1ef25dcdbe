"""Who may manage which users."""

from common.faults import Forbidden, Refused
from common.messages import say
from common.text import shorten, tidy
from core.parties.columns import TSO
from core.parties.models import Party
from core.scope import Role, Viewer


def manages_users(viewer: Viewer) -> bool:
    return viewer.is_at_least(Role.SPOC)


def may_manage(viewer: Viewer, party_id: int | None, role: str) -> bool:
    """Tell whether the viewer may manage a user of this party and role. Nobody manages a role above their own."""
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
