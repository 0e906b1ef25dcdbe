"""The person whom the answering party names for a visit: one of its users, or anyone else by name."""

from accounts.models import User
from common.messages import say
from compliance.planning.agreeing.transitions import Fields, warn_once
from compliance.planning.models import Plan
from compliance.planning.queries import colleagues
from core.writing import Batch


def named(user: User | None) -> Fields:
    return {"attendee": user, "counterpart": user.name[:100] if user else ""}


def our_person(batch: Batch, plan: Plan, typed: str | None) -> Fields:
    """Return the fields for a typed name or address. Without one, the plan's person stays, or else it is the writer."""
    writer = batch.cached("writer", batch.user)
    if not typed:
        return {} if plan.counterpart else named(writer)
    if typed == plan.counterpart and plan.attendee_id:
        return {}
    if user := writer if typed == writer.name else batch.cached("colleagues", _colleagues).get(typed.casefold()):
        return named(user)
    warn_once(batch, say("{name} is no user of your party, and so gets no invitation. Pass the date on.", name=typed))
    return {"attendee": None, "counterpart": typed}


def _colleagues() -> dict[str, User]:
    """Return the party's users by the name that the page suggests, and by address."""
    labels = colleagues()
    users = list(User.objects.filter(email__in=labels))
    return {labels[each.email].casefold(): each for each in users} | {each.email.casefold(): each for each in users}
