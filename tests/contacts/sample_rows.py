from contacts import services
from contacts.models import Contact, RecordedCall
from core.scope import SYSTEM, unscoped
from core.writing import Batch
from tests import world

BY_ID = {"contacts": Contact, "recorded-calls": RecordedCall}


def add_contact(party_code, role, **details):
    """Named “Noord dispatching”, at dispatching@noord.example, unless `details` say otherwise. Numbers are E.164."""
    usual = {"name": f"{party_code.title()} {role}", "email": f"{role}@{party_code.lower()}.example"}
    with unscoped():
        batch = Batch(SYSTEM)
        contact = services.save_contact(batch, None, {"party": party_code, "role": role} | usual | details)
        batch.commit()
    return contact


def give_rows(dso):
    """A contact, a number that may be recorded, and a sheet."""
    party = add_contact(dso, "billing", name=f"{dso} accounts").party
    with unscoped():
        batch = Batch(world.user(dso, "spoc").viewer())
        services.save_recorded_call(batch, None, {"service": f"{dso} control room", "phone": "+3222000000"})
        services.save_invoicing(batch, party, {"company": f"{dso} cv"})
        batch.commit()
