import smtplib
from contextlib import suppress
from email.utils import format_datetime

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend

from common.dates import BELGIUM
from formats.pdf import PDF_TYPE
from notifications.enclosures import enclosure_of
from notifications.models import Outgoing
from notifications.transports.errors import Deferred, Rejected, Undelivered, Unreachable

# The server is closing, or asks for a sign-in or for TLS: nothing is wrong with the message.
_ABOUT_THE_CONNECTION = (421, 530)


def compose(message: Outgoing) -> EmailMessage:
    """A repeat has the same Message-ID and date, so that a mail program shows it once."""
    headers = {
        "Message-ID": f"<{message.uid}@citygate>",
        "Date": format_datetime(message.created_at.astimezone(BELGIUM)),
        "Auto-Submitted": "auto-generated",
        "Content-Language": message.language,
        **({"Importance": "high"} if message.urgent else {}),
    }
    mail = EmailMessage(message.subject, message.body, to=[message.address], headers=headers)
    if enclosure := enclosure_of(message):
        mail.attach(*enclosure, PDF_TYPE)
    return mail


def send(message: Outgoing) -> None:
    mail, server = compose(message), EmailBackend()
    try:
        server.open()
        server.send_messages([mail])
    except smtplib.SMTPRecipientsRefused as error:
        raise _answer(*next(iter(error.recipients.values()))) from None
    except smtplib.SMTPDataError as error:
        raise _answer(error.smtp_code, error.smtp_error) from None
    except smtplib.SMTPResponseException as error:
        raise Unreachable(_text(error.smtp_code, error.smtp_error)) from None
    except OSError as error:
        raise Unreachable(f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}: {error}") from None
    finally:
        with suppress(OSError):  # a server that has taken the message need not say goodbye
            server.close()


def _answer(code: int, text: bytes | str) -> Undelivered:
    kind = Unreachable if code in _ABOUT_THE_CONNECTION else Rejected if code >= 500 else Deferred
    return kind(_text(code, text))


def _text(code: int, text: bytes | str) -> str:
    return f"{code} {text.decode(errors='replace') if isinstance(text, bytes) else text}"
