"""For the dashboard."""

from django.db.models import Q, Value

from accounts.people.models import AccessRequest, Decision, PrivacyRequest, Review
from accounts.people.privacy import to_answer
from accounts.services import manages_users
from common.dates import today
from common.messages import Message, say
from core.scope import current_viewer
from core.ui.cells import url

_ASKED = {
    "access-requests": say("A request for access waits for your decision."),
    "privacy-requests": say("A privacy request waits for your answer."),
    "access-review": say("Review who has access."),
}


def waiting_for_manager() -> list[tuple[Message, str]]:
    """What a SPOC or the admin has to do, and where, in one query."""
    viewer = current_viewer()
    if not manages_users(viewer):
        return []
    theirs = Q() if viewer.is_admin else Q(party=viewer.party_id, for_tso=False)
    tasks = (
        AccessRequest.objects.filter(theirs, status=Decision.OPEN),
        PrivacyRequest.objects.filter(to_answer(viewer), answered_on=None),
        Review.objects.filter(party=viewer.party_id or 0, due_on__lte=today()),
    )
    first, *others = (rows.values_list(Value(page), flat=True) for page, rows in zip(_ASKED, tasks, strict=True))
    found = set(first.union(*others))
    return [(message, url(page)) for page, message in _ASKED.items() if page in found]
