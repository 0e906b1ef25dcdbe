"""The reminders to decide on a request for access, and to review who has access."""

from collections.abc import Iterator
from datetime import date

from django.conf import settings

from accounts.helpdesk.queries import working_days
from accounts.people import emails
from accounts.people.models import AccessRequest, Decision, Review
from accounts.people.queries import DECISION_WORKING_DAYS
from common.messages import say
from core.notifications.due import DueItem, stage_on
from core.ui.cells import url


def open_requests(day: date) -> Iterator[DueItem]:
    """Yield a reminder for each open request. It has no name in it, which could not be erased from a digest."""
    calendar = working_days()
    for request in AccessRequest.objects.filter(status=Decision.OPEN).select_related("party"):
        due = calendar.after(request.received_on, DECISION_WORKING_DAYS)
        if (stage := stage_on(day, due, settings.REMINDER_DAYS["other"])) is not None:
            title = say("Decide on request for access {number} of {party}", number=request.pk, party=request.party.name)
            page = url("access-request", request.pk)
            yield DueItem(request.audit_topic, due, stage, emails.deciders(request), title, [], page)


def reviews_due(day: date) -> Iterator[DueItem]:
    for review in Review.objects.select_related("party"):
        if (stage := stage_on(day, review.due_on, settings.REMINDER_DAYS["other"])) is not None:
            title = say("Review who has access for {party}", party=review.party.name)
            spocs = [each for each in emails.spocs(review.party_id) if each.party_id == review.party_id]
            key = f"access-review:{review.party_id}"
            yield DueItem(key, review.due_on, stage, spocs, title, [], url("access-review"))
