"""Names the user who holds a phone's copy, so that the phone can ask without a sign-in whether they still may."""

from django.core import signing

from accounts.models import User
from core.scope import unscoped

_SALT = "compliance.field.holder"


def holder_of(user: User) -> str:
    return signing.Signer(salt=_SALT).sign_object([user.pk, user.epoch])


def is_revoked(holder: str) -> bool:
    """Tell whether the user has been blocked or removed since, or has had all their sessions ended."""
    try:
        pk, epoch = signing.Signer(salt=_SALT).unsign_object(holder)
    except signing.BadSignature:
        return True
    with unscoped():
        return not User.objects.filter(pk=pk, epoch=epoch, is_active=True).exists()
