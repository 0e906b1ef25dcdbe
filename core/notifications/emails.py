"""What an app hands to the outbox: whom to tell, and what."""

from dataclasses import dataclass, replace
from typing import Literal

from django.conf import settings

from common.messages import Translator


@dataclass(frozen=True, slots=True)
class Recipient:
    """`contact_id` is None for someone who is on no contact sheet, such as a SPOC who stands in."""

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
    """Plain text. With `sms`, that goes to the mobile number too. `attachment` is a key such as `report:12`."""

    subject: str
    body: str
    sms: str = ""
    attachment: str = ""


def link(path: str) -> str:
    """A page of the portal, as it is reached from outside."""
    return f"{settings.PUBLIC_URL}{path}"


def paragraphs(*parts: str | None) -> str:
    return "\n\n".join(filter(None, parts))
