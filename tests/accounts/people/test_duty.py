"""Removing a dispatcher leaves the dispatching reachable."""

import pytest

from accounts.people.services import removal
from accounts.personal_data import Person
from contacts.duty import MAILBOX
from contacts.personal_data import PERSONAL_DATA
from core.scope import acting_as
from core.writing import commit
from tests import world
from tests.accounts.people.actions import ODILE, at, register
from tests.contacts.sample_rows import add_contact
from tests.incidents.actions import outbox, report
from tests.stations.actions import Form

pytestmark = pytest.mark.usefixtures("fleet")

LANDLINE, DUTY, SPOC = "+3222220002", "wacht@noord.example", (None, "+32470123456", "spoc@noord.example")


def dispatching():
    rows = world.rows(world.api("TSO"), "contacts", party="NOORD", role="dispatching")
    return {row["name"]: (row["phone"], row["mobile"], row["email"]) for row in rows}


def dispatcher(email, **entry):
    add_contact("NOORD", "dispatching", **ODILE | {"email": email, "phone": LANDLINE} | entry)
    return register(world.api("NOORD", "spoc"), email=email)


def test_the_landline_the_duty_phone_and_the_duty_mailbox_stay_and_a_waiting_incident_still_leaves():
    user = dispatcher(DUTY, mobile="+32470000002")
    report("TSO")
    assert world.api("NOORD", "spoc").delete(at(user)).status_code == 204
    assert dispatching() == {"Dispatching": (LANDLINE, "+32470000002", DUTY), "Noord spoc": SPOC}
    waiting = outbox(party=user.party, state="waiting")
    assert {(each.address, each.name) for each in waiting if each.body} == {
        (address, f"Former user {user.pk}") for address in (DUTY, "+32470000002")
    }


def test_a_personal_address_and_number_go():
    world.api("NOORD", "spoc").delete(at(dispatcher(ODILE["email"])))
    assert dispatching() == {"Dispatching": (LANDLINE, None, None), "Noord spoc": SPOC}


@pytest.mark.parametrize(
    ("email", "answer", "left"), [(ODILE["email"], "keep", ODILE["email"]), ("oq@noord.example", "erase", None)]
)
def test_the_remover_says_whether_an_address_is_a_duty_mailbox(email, answer, left):
    user = dispatcher(email)
    add_contact("NOORD", "dispatching", name="Dispatching", email="spoc@noord.example")
    with acting_as(world.user("NOORD", "spoc").viewer()):
        assert PERSONAL_DATA.removal_questions(Person(user)) == [MAILBOX]
        commit(removal.remove, user, mailbox=answer)
    assert dispatching() == {"Dispatching": (None, None, SPOC[2]), "Dispatching 2": (LANDLINE, None, left)}


def test_the_page_asks_whether_the_address_is_a_duty_mailbox():
    form = Form(world.portal("NOORD", "spoc"), "user-remove", dispatcher("oq@noord.example").pk)
    assert form.refused().keys() == {"mailbox"}
    form.save(mailbox="erase")
    assert dispatching()["Dispatching"] == (LANDLINE, None, None)
