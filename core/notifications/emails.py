"""The recipient and the text that an app hands to the outbox."""

from dataclasses import dataclass, replace
from typing import Literal

from django.conf import settings

from common.messages import Translator


@dataclass(frozen=True, slots=True)
class Recipient:
    """A person to send a message to. `contact_id` is None for someone who is on no contact sheet."""

    party_id: int
    name: str
    email: str
    mobile: str = ""
    language: str = "en"
    contact_id: int | None = None

    @property
    def words(self) -> Translator:
        return Translator(self.language, local=True)

    def only(self, address: Literal["email", "mobile"]) -> "Recipient":
        return replace(self, mobile="") if address == "email" else replace(self, email="")


@dataclass(frozen=True, slots=True)
class MessageText:
    """The plain text of an e-mail and, optionally, of an SMS. `attachment` is a key such as `report:12`.

    `events` are as `core.notifications.invitations.stored` gives them.
    """

    subject: str
    body: str
    sms: str = ""
    attachment: str = ""
    events: str = ""


def link(path: str) -> str:
    """Return the public URL of a page of the portal."""
    return f"{settings.PUBLIC_URL}{path}"


def paragraphs(*parts: str | None) -> str:
    return "\n\n".join(filter(None, parts))
