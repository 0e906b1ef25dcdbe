"""The terms of use. Raising the version asks everyone to accept them again."""

from django.utils import timezone

from accounts.models import User
from core.writing import Batch

VERSION = 1


def accept_terms(batch: Batch, user: User) -> None:
    if user.terms != VERSION:
        batch.save(User, user, {"terms": VERSION, "terms_at": timezone.now()})
