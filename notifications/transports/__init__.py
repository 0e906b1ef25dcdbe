"""Handing one message to the mail server or the SMS gateway, or else to a file."""

from django.conf import settings

from notifications.models import Medium, Outgoing
from notifications.transports import mail, sms
from notifications.transports.errors import Deferred, Rejected, Undelivered, Unreachable

__all__ = ["Deferred", "Rejected", "Undelivered", "Unreachable", "hand_over"]


def hand_over(message: Outgoing) -> None:
    """Raises `Undelivered` unless the other side has taken it."""
    if message.medium == Medium.SMS:
        if settings.SMS_URL:
            sms.send(message)
        else:
            _write(message, "txt", f"To: {message.address}\n\n{message.body}\n".encode())
    elif settings.EMAIL_URL:
        mail.send(message)
    else:
        _write(message, "eml", mail.compose(message).message().as_bytes())


def _write(message: Outgoing, suffix: str, content: bytes) -> None:
    path = settings.OUTBOX_FOLDER / f"{message.pk:08}.{suffix}"
    try:
        path.parent.mkdir(mode=0o700, exist_ok=True)
        (unfinished := path.with_suffix(".part")).write_bytes(content)
        unfinished.replace(path)
    except OSError as error:
        raise Unreachable(str(error)) from None
