"""Address cards as vCard 3.0 (RFC 2426), the version that telephones and Outlook all read."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

VCARD_TYPE = "text/vcard; charset=utf-8"

_LINE_OCTETS = 75


@dataclass(frozen=True, slots=True)
class Card:
    name: str
    organisation: str = ""
    role: str = ""
    title: str = ""
    address: str = ""
    phone: str = ""
    mobile: str = ""
    email: str = ""


def to_vcard(cards: Iterable[Card]) -> bytes:
    return b"".join(_folded(line) for card in cards for line in _lines(card))


def _lines(card: Card) -> Iterator[str]:
    # A name or an address is one text here, so it goes whole in one of its property's parts.
    properties = {
        "N:{};;;;": card.name,
        "FN:{}": card.name,
        "ORG:{}": card.organisation,
        "ROLE:{}": card.role,
        "TITLE:{}": card.title,
        "ADR;TYPE=WORK:;;{};;;;": card.address,
        "TEL;TYPE=WORK,VOICE:{}": card.phone,
        "TEL;TYPE=CELL:{}": card.mobile,
        "EMAIL;TYPE=INTERNET:{}": card.email,
    }
    yield from ("BEGIN:VCARD", "VERSION:3.0")
    yield from (line.format(_escaped(value)) for line, value in properties.items() if value)
    yield "END:VCARD"


def _escaped(text: str) -> str:
    return "\\n".join(re.sub(r"[\\,;]", r"\\\g<0>", text).splitlines())


def _folded(line: str) -> bytes:
    """Fold a long line, but never inside a character."""
    parts = [b""]
    for octets in map(str.encode, line):
        if len(parts[-1]) + len(octets) > _LINE_OCTETS:
            parts.append(b" ")
        parts[-1] += octets
    return b"\r\n".join(parts) + b"\r\n"
