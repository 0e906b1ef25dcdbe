"""What a leaver's dispatching entries hold that is the desk's, and must stay for incidents to reach it."""

import re
from itertools import count

from accounts.people.traces import Traces
from common.messages import Translator, say
from common.text import fold
from contacts import services as contacts
from contacts.models import Contact, ContactRole
from core.writing import Batch
from formats.tables.kinds import Choice, Option
from formats.tables.schema import Column

KEEP, ERASE = "keep", "erase"
MAILBOX = Column(
    "mailbox",
    say("This user’s address is on the sheet for dispatching"),
    Choice((Option(KEEP, say("It is a duty mailbox: keep it")), Option(ERASE, say("It is personal: erase it")))),
    required=True,
)
_DESK_WORDS = re.compile(r"dispatch|permanen|wacht|garde|duty|control|meldkamer")


def mailboxes(traces: Traces) -> list[str]:
    """The user's addresses at which dispatching is reached."""
    return [each.email for each in _entries(traces) if each.email]


def keep_desk(batch: Batch, traces: Traces, mailbox: str) -> set[str]:
    """Stages an entry under no person's name for what stays, and returns those addresses and numbers."""
    user, kept = traces.user, set[str]()
    sheet = list(Contact.objects.filter(party=user.party_id, role=ContactRole.DISPATCHING))
    staying = [each for each in sheet if each not in traces.contacts]
    listed = {value for each in staying for value in (each.phone, each.mobile, each.email)}
    own_numbers = traces.earlier["mobile"] | {user.mobile}
    title, taken = Translator(user.party.language or "en")(say("Dispatching")), {fold(each.name) for each in sheet}
    names = (name for number in count(1) if fold(name := f"{title} {number}".removesuffix(" 1")) not in taken)
    for entry in _entries(traces):
        values = {name: number for name in ("phone", "mobile") if (number := getattr(entry, name)) not in own_numbers}
        if mailbox == KEEP or (not mailbox and not _is_named_after(entry.email, traces)):
            values["email"] = entry.email
        if fresh := {name: value for name, value in values.items() if value and value not in listed | kept}:
            place = {"party": user.party, "role": entry.role, "name": next(names), "language": entry.language}
            contacts.save_contact(batch, None, place | fresh)
        kept |= set(values.values()) - {""}
    return kept


def _entries(traces: Traces) -> list[Contact]:
    return [each for each in traces.contacts if each.role == ContactRole.DISPATCHING]


def _is_named_after(email: str, traces: Traces) -> bool:
    """For a program that does not say. An address that stays can still be deleted, so doubt keeps it."""
    local = fold(email.partition("@")[0])
    names = traces.earlier["name"] | {traces.user.name}
    words = {fold(word) for name in names for word in re.findall(r"\w{3,}", name)}
    return not _DESK_WORDS.search(local) and any(word in local for word in words)
