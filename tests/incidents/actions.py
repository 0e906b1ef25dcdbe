import re
from datetime import timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from core.notifications.models import Outgoing
from core.scope import unscoped
from incidents.services.escalation import escalate_due
from tests import world
from tests.contacts.sample_rows import add_contact

LEAK = {"station": "101", "category": "downstream", "summary": "Smell of gas"}
UPSTREAM = {"station": "101", "other_stations": ["90201"], "category": "upstream", "summary": "Compressor tripped"}
PHONES = {"TSO": "+3222220001", "NOORD": "+3222220002", "ZUID": "+3222220003"}
MOBILES = {"TSO": "+32470000001", "NOORD": "+32470000002", "ZUID": "+32470000003"}


def staff():
    return {code: add_contact(code, "dispatching", phone=PHONES[code], mobile=MOBILES[code]) for code in PHONES}


def addresses(*parties):
    return sorted(each for code in parties for each in (f"dispatching@{code.lower()}.example", MOBILES[code]))


def post(party, body=LEAK, key=None, **changes):
    headers = {"Idempotency-Key": key} if key else {}
    return world.api(party).post("/api/v1/incidents/", body | changes, headers=headers)


def report(party, body=LEAK, **changes):
    response = post(party, body, **changes)
    assert response.status_code == 201, response.content
    return response.json()["id"]


def act(party, number, verb, /, expect=(200, 201), **body):
    response = world.api(party).post(f"/api/v1/incidents/{number}/{verb}/", body or None)
    assert response.status_code in expect, response.content
    return response.json()


def attach(party, number, name="photo.pdf", content=b"%PDF-1.7 %%EOF", **fields):
    body = {"incident": number, "attachment": SimpleUploadedFile(name, content)} | fields
    return world.api(party).post("/api/v1/incident-attachments/", body, format="multipart")


def read(party, number, part=""):
    return world.api(party).get(f"/api/v1/incidents/{number}/{part}").json()


def outbox(**lookup):
    with unscoped():
        return list(Outgoing.objects.filter(purpose="incident", **lookup).order_by("pk"))


def deliver(state="sent", **lookup):
    """What was waiting has left. Returns where it went."""
    waiting = outbox(state="waiting", **lookup)
    with unscoped():
        Outgoing.objects.filter(pk__in=[each.pk for each in waiting]).update(
            state=state, due_at=None, sent_at=timezone.now() if state == "sent" else None
        )
    return sorted(each.address for each in waiting)


def link_to(address):
    return re.search(r"/a/[\w-]+/", outbox(address=address)[-1].body)[0]


def after(clock, minutes):
    clock.move_to(timezone.now() + timedelta(minutes=minutes))
    return escalate_due()
