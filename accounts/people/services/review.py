"""The review of who has access, due six months after a party's last review or after its first user was added."""

from django.utils import timezone

from accounts.models import User
from accounts.people.models import Review
from accounts.people.queries import access_fingerprint, who_has_access
from accounts.permissions import manages_users
from common.dates import add_months, today
from common.faults import Forbidden, Stale
from common.messages import say
from core.audit.models import Action
from core.edits import Edit
from core.parties.models import Party
from core.scope import Viewer
from core.writing import Batch

MONTHS = 6


def start_with_first_user(viewer: Viewer, edits: list[Edit]) -> None:
    """Create a party's `Review` when its first user is written. This is a write listener."""
    parties = {each.instance.party_id for each in edits if each.action == Action.CREATE and type(each.instance) is User}
    if parties:
        due_on = add_months(today(), MONTHS)
        Review.objects.bulk_create([Review(party_id=pk, due_on=due_on) for pk in parties], ignore_conflicts=True)


def confirm(batch: Batch, party: Party, seen: str | None = None) -> Review:
    """Confirm the party's access. `seen` is the `access_fingerprint` of what the page showed."""
    if not manages_users(batch.viewer) or batch.viewer.party_id != party.pk:
        raise Forbidden.because(say("Only a party’s own SPOC confirms who has access."))

    def require_as_seen() -> None:
        if seen is not None and seen != access_fingerprint(who_has_access(party.pk)):
            raise Stale

    batch.check(require_as_seen)
    fields = {"confirmed_at": timezone.now(), "due_on": add_months(today(), MONTHS)}
    return batch.save(Review, Review.objects.get(party=party), fields)
