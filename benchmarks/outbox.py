"""`python -m benchmarks.outbox contacts` fills the contact sheets; `digests` queues mail and prints an API token."""

import sys

from django.db import transaction

from benchmarks.messages import DIGESTS
from benchmarks.pages import credentials
from citygate.commands.startup import database


def _contacts() -> None:
    from contacts.services import save_contact
    from core.parties.models import Party
    from core.scope import SYSTEM
    from core.writing import Batch

    batch = Batch(SYSTEM)
    for party in Party.objects.all():
        for role in ("dispatching", "metering", "contract"):
            email = f"{role}@{party.code.lower()}.example"
            save_contact(batch, None, {"party": party.code, "role": role, "name": role, "email": email})
    batch.commit()


def _digests() -> None:
    from core.notifications.emails import MessageText, Recipient
    from core.notifications.models import Purpose
    from core.notifications.outbox import queue
    from core.parties.models import Party

    party = Party.objects.get(code="POLDER")
    with transaction.atomic():
        for number in range(DIGESTS):
            recipient = Recipient(party.pk, "Reader", f"reader{number}@bench.example")
            queue(recipient, MessageText("Reminders", "A line of a digest.\n" * 200), Purpose.DIGEST)
    print(credentials("TSO")[1]["Authorization"].removeprefix("Bearer "))


with database():
    {"contacts": _contacts, "digests": _digests}[sys.argv[1]]()
