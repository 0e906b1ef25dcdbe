"""Asking a party's SPOCs who has access: six months after they last confirmed it, or after its first user was made."""

import hashlib
from collections.abc import Iterator
from datetime import date

from django.conf import settings
from django.utils import timezone

from accounts.models import User
from accounts.people import emails
from accounts.people.models import Review
from accounts.people.queries import ACCESS_ROWS, managed
from accounts.services import manages_users
from common.dates import add_months, today
from common.faults import Forbidden, Stale
from common.messages import say
from core.audit.models import Action
from core.edits import Edit
from core.notifications.due import DueItem, stage_on
from core.parties.models import Party
from core.scope import Viewer
from core.ui.cells import url
from core.ui.rows import Row, RowSource, same
from core.writing import Batch, committed

MONTHS = 6

REVIEW_ROWS = RowSource(
    Review,
    same("due_on", "confirmed_at") | {"party": "party__code", "party_name": "party__name"},
    order=("-party__role", "party__name", "id"),
    where=managed,
)


def start_with_first_user(viewer: Viewer, edits: list[Edit]) -> None:
    parties = {each.instance.party_id for each in edits if each.action == Action.CREATE and type(each.instance) is User}
    if parties:
        due_on = add_months(today(), MONTHS)
        Review.objects.bulk_create([Review(party_id=pk, due_on=due_on) for pk in parties], ignore_conflicts=True)


def who_has_access(party_id: int | None) -> list[Row]:
    return ACCESS_ROWS.rows(party=party_id, removed_at=None)


def mark_of(people: list[Row]) -> str:
    """By this a confirmation is of what was shown."""
    rights = [
        (row["id"], row["email"], row["role"], row["calendar_link"], [token["id"] for token in row["tokens"]])
        for row in people
    ]
    return hashlib.sha256(repr(rights).encode()).hexdigest()


@committed
def confirm(batch: Batch, party: Party, seen: str | None = None) -> Review:
    if not manages_users(batch.viewer) or batch.viewer.party_id != party.pk:
        raise Forbidden.because(say("Only a party’s own SPOC confirms who has access."))

    def require_as_seen() -> None:
        if seen is not None and seen != mark_of(who_has_access(party.pk)):
            raise Stale

    batch.check(require_as_seen)
    fields = {"confirmed_at": timezone.now(), "due_on": add_months(today(), MONTHS)}
    return batch.save(Review, Review.objects.get(party=party), fields)


def due_items(day: date) -> Iterator[DueItem]:
    for review in Review.objects.select_related("party"):
        if (stage := stage_on(day, review.due_on, settings.REMINDER_DAYS["other"])) is not None:
            title = say("Review who has access for {party}", party=review.party.name)
            spocs = [each for each in emails.spocs(review.party_id) if each.party_id == review.party_id]
            key = f"access-review:{review.party_id}"
            yield DueItem(key, review.due_on, stage, spocs, title, [], url("access-review"))
