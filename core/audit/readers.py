"""Decides who, within a party, reads the audit entries of each model. Without a rule, only the admin does."""

from collections.abc import Callable

from django.db.models import Q

from core.hooks import HOOKS
from core.scope import Viewer

# A rule gives the condition that an entry must meet, or None if this viewer reads no entry of the model.
Rule = Callable[[Viewer], Q | None]


def every_role(viewer: Viewer) -> Q:
    return Q()


def admin_alone(viewer: Viewer) -> None:
    return None


def own_party(viewer: Viewer) -> Q:
    """Match the entries of the viewer's party. This is the one rule that holds for the admin too."""
    return Q(party_id=viewer.party_id)


def readable_by(viewer: Viewer) -> Q:
    rules: dict[str, Rule] = HOOKS["audit_readers"]
    if viewer.is_admin:
        private = [model for model, rule in rules.items() if rule is own_party]
        return ~Q(subject_type__in=private) | own_party(viewer) if viewer.party_id else Q()
    readable = Q(subject_type__in=[model for model, rule in rules.items() if rule is every_role])
    for model, rule in rules.items():
        if rule is not every_role and (condition := rule(viewer)) is not None:
            readable |= Q(condition, subject_type=model)
    return readable


def reads_about(viewer: Viewer, model: str) -> bool:
    return viewer.is_admin or HOOKS["audit_readers"].get(model, admin_alone)(viewer) is not None
