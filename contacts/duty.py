"""Keeps a party's duty numbers and duty mailbox on its sheet when the dispatcher who is listed with them is removed."""

import re
from itertools import count

from accounts.personal_data import Person
from common.faults import Refused
from common.messages import Translator, say
from common.text import fold, shorten
from contacts import services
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
_DUTY_WORDS = re.compile(r"dispatch|permanen|wacht|garde|duty|control|meldkamer")


def keep_duty_addresses(batch: Batch, person: Person, entries: list[Contact], mailbox: str) -> set[str]:
    """Stage a contact named "Dispatching" for what is not personal in the person's dispatching `entries`.

    `mailbox` is the answer to `MAILBOX`, if there is one. Return the addresses and numbers that stay.
    """
    if mailbox not in ("", KEEP, ERASE):
        message = say("“{value}” is not one of: {options}.", value=shorten(mailbox), options="keep, erase")
        raise Refused.because(message, "mailbox")
    user, kept = person.user, set[str]()
    sheet = list(Contact.objects.filter(party=user.party_id, role=ContactRole.DISPATCHING))
    staying = [each for each in sheet if each not in entries]
    listed = {value for each in staying for value in (each.phone, each.mobile, each.email)}
    own_numbers = person.earlier["mobile"] | {user.mobile}
    title, taken = Translator(user.party.language or "en")(say("Dispatching")), {fold(each.name) for each in sheet}
    names = (name for number in count(1) if fold(name := f"{title} {number}".removesuffix(" 1")) not in taken)
    for entry in entries:
        values = {name: number for name in ("phone", "mobile") if (number := getattr(entry, name)) not in own_numbers}
        if mailbox == KEEP or (not mailbox and not _looks_personal(entry.email, person)):
            values["email"] = entry.email
        if unlisted := {name: value for name, value in values.items() if value and value not in listed | kept}:
            place = {"party": user.party, "role": entry.role, "name": next(names), "language": entry.language}
            services.save_contact(batch, None, place | unlisted)
        kept |= set(values.values()) - {""}
    return kept


def _looks_personal(email: str, person: Person) -> bool:
    """Tell whether the address is named after the person, for an API call that gives no `mailbox`.

    In doubt the answer is no, because an address that stays can still be deleted later.
    """
    local = fold(email.partition("@")[0])
    names = person.earlier["name"] | {person.user.name}
    words = {fold(word) for name in names for word in re.findall(r"\w{3,}", name)}
    return not _DUTY_WORDS.search(local) and any(word in local for word in words)
