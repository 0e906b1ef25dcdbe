"""Decides who, within a party, reads the audit entries of each model. Without a rule, only the admin does."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from operator import or_

from django.db.models import Q

from core.hooks import HOOKS
from core.scope import Viewer

# A rule gives the condition that an entry must meet, or None if this viewer reads no entry of the model. The condition
# can name only the columns that a `Tally` has too.
Rule = Callable[[Viewer], Q | None]


def every_role(viewer: Viewer) -> Q:
    return Q()


def admin_alone(viewer: Viewer) -> None:
    return None


@dataclass(frozen=True)
class ForTheAdminToo:
    """A rule that also holds for the admin, who reads every entry of the other models."""

    rule: Callable[[Viewer], Q]

    def __call__(self, viewer: Viewer) -> Q:
        return self.rule(viewer)


@ForTheAdminToo
def own_party(viewer: Viewer) -> Q:
    return Q(party_id=viewer.party_id)


def is_read_by_subject(model: str) -> bool:
    """Return whether a model's rule can tell one of its rows from another of the same party."""
    rule = HOOKS["audit_readers"].get(model, admin_alone)
    return rule is not every_role and rule is not admin_alone and rule is not own_party


def readable_by(viewer: Viewer) -> Q:
    if viewer.is_admin and not viewer.party_id:
        return Q()
    rules: dict[str, Rule] = HOOKS["audit_readers"]
    if viewer.is_admin:
        rules = {model: rule for model, rule in rules.items() if isinstance(rule, ForTheAdminToo)}
    models_by_condition = defaultdict(list)
    for model, rule in rules.items():
        if (condition := rule(viewer)) is not None:
            models_by_condition[condition].append(model)
    parts = [Q(subject_type__in=models) & condition for condition, models in models_by_condition.items()]
    return reduce(or_, [~Q(subject_type__in=list(rules)), *parts] if viewer.is_admin else parts)


def reads_about(viewer: Viewer, model: str) -> bool:
    return viewer.is_admin or HOOKS["audit_readers"].get(model, admin_alone)(viewer) is not None
