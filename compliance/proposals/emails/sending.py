"""Composing and queueing an e-mail that lists changes by station."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from common.messages import Message, Translator, say
from contacts.directory import Directory, distinct
from contacts.models import ContactRole
from core.notifications.emails import MessageText, Recipient, link, paragraphs
from core.notifications.models import Purpose
from core.notifications.outbox import tell
from stations.amendments import Amendment, at_station
from stations.models import Station

LISTED = 100

# A line holds the amendment itself, so that only the first `LISTED` have to be put in words.
Line = tuple[Station, Amendment | Message]


def send(
    party_id: int | None,
    subject: Message,
    intro: Sequence[Message],
    lines: Sequence[Line],
    path: str,
    *,
    topic: str = "",
    also: Iterable[Recipient] = (),
) -> None:
    """Queue an e-mail to the contract contacts of a DSO, or of the TSO if `party_id` is None."""
    directory = Directory([party_id] if party_id else [])
    recipients = distinct([*directory.by_mail(party_id or directory.tso_id, ContactRole.CONTRACT), *also])
    rest = say("Further changes, not listed: {number}.", number=Decimal(len(lines) - LISTED))

    def compose(words: Translator) -> MessageText:
        listed = "\n".join(f"- {words(at_station(str(station), what))}" for station, what in lines[:LISTED])
        body = paragraphs(*map(words, intro), listed, words(rest) if len(lines) > LISTED else None, link(path))
        return MessageText(words(subject), body)

    tell(recipients, compose, Purpose.AGREEMENT, topic)
