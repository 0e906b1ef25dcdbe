"""Hands a message to the mail server or the SMS gateway, or writes it to a file if none is set."""

from django.conf import settings

from core.notifications.models import Medium, Outgoing, State
from core.notifications.transports import files, mail, sms
from core.notifications.transports.errors import Deferred, Rejected, Undelivered, Unreachable

__all__ = ["Deferred", "Rejected", "Undelivered", "Unreachable", "hand_over"]


def hand_over(message: Outgoing) -> State:
    """Return `SENT` if a server took the message, or `FILED` if none is set. Raise `Undelivered` otherwise."""
    if message.medium == Medium.SMS:
        if not settings.SMS_URL:
            files.write(message, f"To: {message.address}\n\n{message.body}\n".encode())
            return State.FILED
        sms.send(message)
    else:
        if not settings.EMAIL_URL:
            files.write(message, mail.compose(message).message().as_bytes())
            return State.FILED
        mail.send(message)
    return State.SENT
