"""Sends e-mail over SMTP, and tells final refusals from temporary ones."""

import re
import smtplib
from contextlib import suppress
from email.header import Header
from email.utils import format_datetime

from django.conf import settings
from django.core.mail import EmailMessage, EmailMultiAlternatives
from django.core.mail.backends.smtp import EmailBackend

from common.dates import BELGIUM
from core.notifications.attachments import attachment_of
from core.notifications.invitations import CalendarFile, calendar_files
from core.notifications.models import Outgoing
from core.notifications.transports.errors import Deferred, Rejected, Undelivered, Unreachable
from formats.pdf import PDF_TYPE

# The server is closing, or asks for a sign-in or for TLS: nothing is wrong with the message.
_ABOUT_THE_CONNECTION = (421, 530)
# RFC 3463: no such mailbox or domain, a bad or former address, a disabled mailbox, a domain that takes no mail.
_ABOUT_THE_RECIPIENT = {"1.1", "1.2", "1.3", "1.4", "1.6", "1.10", "2.1"}
_ENHANCED_CODE = re.compile(r"\s*5\.([0-9]+\.[0-9]+)")
# Without such a code, these say that the mailbox is unavailable, unless their text blames something else.
_NO_MAILBOX = (550, 551, 553)
_ABOUT_US = re.compile(
    r"relay|sender|\bfrom\b|client|host|\bip\b|helo|auth|spf|dns|spam|block|listed|policy|denied|prohibit|limit|quota",
    re.IGNORECASE,
)
# A mail program decodes what follows this in any header (RFC 2047).
_ENCODED_WORD = "=?"


def compose(message: Outgoing) -> EmailMessage:
    """Build the e-mail. A retry has the same Message-ID and date, so that a mail program shows it once."""
    headers = {
        "Message-ID": f"<{message.uid}@citygate>",
        "Date": format_datetime(message.created_at.astimezone(BELGIUM)),
        "Auto-Submitted": "auto-generated",
        "Content-Language": message.language,
        **({"Importance": "high"} if message.urgent else {}),
    }
    if _ENCODED_WORD in message.address:
        raise Rejected(f"An address with {_ENCODED_WORD} in it would be read as another.")
    mail = EmailMultiAlternatives(_as_typed(message.subject), message.body, to=[message.address], headers=headers)
    if attachment := attachment_of(message):
        name, content = attachment
        mail.attach(name.replace(_ENCODED_WORD, "=_"), content, PDF_TYPE)
    _add_calendar(mail, calendar_files(message))
    return mail


def _add_calendar(mail: EmailMultiAlternatives, files: list[CalendarFile]) -> None:
    """Mail programs act on an invitation that is an alternative to the text. Some only offer to open an attachment."""
    for file in files:
        if len(files) == 1 and file.is_invitation:
            mail.attach_alternative(file.text, file.media_type)
            mail.attach(file.name, file.text.encode(), "application/ics")
        else:
            mail.attach(file.name, file.text, file.media_type)


def _as_typed(subject: str) -> str:
    """Encode a subject that looks encoded already, so that the reader sees it as typed. Django would leave it."""
    return Header(subject, "utf-8", header_name="Subject").encode(linesep="") if _ENCODED_WORD in subject else subject


def send(message: Outgoing) -> None:
    mail, server = compose(message), EmailBackend()
    try:
        server.open()
        server.send_messages([mail])
    except smtplib.SMTPRecipientsRefused as error:
        raise _refusal(*next(iter(error.recipients.values())), _NO_MAILBOX) from None
    except smtplib.SMTPDataError as error:
        raise _refusal(error.smtp_code, error.smtp_error) from None
    except smtplib.SMTPResponseException as error:
        raise Unreachable(_text(error.smtp_code, error.smtp_error)) from None
    except OSError as error:
        raise Unreachable(f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}: {error}") from None
    finally:
        with suppress(OSError):  # a server that has taken the message need not say goodbye
            server.close()


def _refusal(code: int, text: bytes | str, no_mailbox: tuple[int, ...] = ()) -> Undelivered:
    """Classify an SMTP refusal. It is final only if it is about the recipient.

    The step does not tell: Postfix also refuses a client or a sender in its answer to RCPT.
    """
    answer = _text(code, text)
    if code in _ABOUT_THE_CONNECTION:
        return Unreachable(answer)
    if enhanced := _ENHANCED_CODE.match(answer.partition(" ")[2]):
        final = code >= 500 and enhanced[1] in _ABOUT_THE_RECIPIENT
    else:
        final = code in no_mailbox and not _ABOUT_US.search(re.sub(r"\S+@\S+", "", answer))
    return Rejected(answer) if final else Deferred(answer)


def _text(code: int, text: bytes | str) -> str:
    return f"{code} {text.decode(errors='replace') if isinstance(text, bytes) else text}"
