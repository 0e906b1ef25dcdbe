"""Who may change or confirm a contact sheet."""

from common.faults import Forbidden
from common.messages import say
from core.scope import Role, Viewer


def may_edit(viewer: Viewer, party_id: int | None) -> bool:
    return viewer.is_admin or (viewer.is_at_least(Role.SPOC) and viewer.party_id == party_id)


def require_editor(viewer: Viewer, party_id: int | None) -> None:
    if not may_edit(viewer, party_id):
        raise Forbidden.because(say("Only a party’s own SPOC and the TSO’s admin change its contact sheet."), "party")


def may_confirm(viewer: Viewer, party_id: int) -> bool:
    return viewer.is_at_least(Role.SPOC) and viewer.party_id == party_id
