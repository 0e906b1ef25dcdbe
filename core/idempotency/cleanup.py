"""Deletes receipts and unsent forms after a day, and erases their content when a person is removed."""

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
    """Erase all stored answers when a person is removed, as any may name them. The keys stay used."""
    removed = [
        edit.instance.pk
        for edit in edits
        if edit.new.get("removed_at") and edit.instance._meta.label == settings.AUTH_USER_MODEL
    ]
    if removed:
        Receipt.objects.exclude(answer="").update(answer="")
        UnsentForm.objects.filter(user__in=removed).delete()
