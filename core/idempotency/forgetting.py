"""Receipts and unsent forms go after a day, and what they may say of a person goes when that person is removed."""

from django.conf import settings
from django.utils import timezone

from core.edits import Edit
from core.idempotency.models import KEPT_FOR, Receipt, UnsentForm
from core.scope import Viewer


def delete_expired() -> None:
    for model in (Receipt, UnsentForm):
        if (expired := model.objects.filter(at__lte=timezone.now() - KEPT_FOR)).exists():
            expired.delete()


def erase_on_removal(viewer: Viewer, edits: list[Edit]) -> None:
    """Any answer may name the person, also by a former name, so all are erased. Their keys stay used."""
    removed = [
        edit.instance.pk
        for edit in edits
        if edit.new.get("removed_at") and edit.instance._meta.label == settings.AUTH_USER_MODEL
    ]
    if removed:
        Receipt.objects.exclude(answer="").update(answer="")
        UnsentForm.objects.filter(user__in=removed).delete()
