import pytest
from django.test import Client

from accounts.models import User
from contacts.models import Contact
from core.scope import unscoped
from incidents.models import Link
from tests import world
from tests.contacts.sample_rows import add_contact
from tests.incidents.actions import UPSTREAM, after, link_to, read, report
from tests.pages import text_of
from tests.sweeps.leaks import everything_stored

ADDRESS = "engineer@noord.example"


def test_opening_a_link_shows_little_and_only_the_tap_acknowledges(dispatchings):
    number, phone = report("TSO", UPSTREAM), Client(enforce_csrf_checks=True)
    link, before = link_to("dispatching@noord.example"), everything_stored()
    page = text_of(phone.get(link))
    assert "Acknowledge for Net Noord" in page
    assert not any(secret in page for secret in ("Compressor", "Chênée", "Zuid"))
    assert everything_stored() == before
    for _ in range(2):
        assert "Acknowledged for Net Noord" in text_of(phone.post(link, follow=True))
    parties = read("TSO", number, "parties/")["results"]
    assert [(each["acknowledged_via"], each["acknowledged_name"]) for each in parties] == [
        (None, None),
        ("link", "Noord dispatching"),
        (None, None),
    ]


def test_a_link_acts_for_its_own_party_whoever_is_signed_in(dispatchings):
    number = report("TSO", UPSTREAM)
    world.portal("TSO").post(link_to("dispatching@noord.example"))
    assert read("TSO", number)["awaiting"] == ["TSO", "ZUID"]


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (Contact, None),
        (Contact, {"email": "other@noord.example"}),
        (Contact, {"mobile": "+32470999999"}),
        (User, {"is_active": False}),
        (User, {"role": "reader"}),
    ],
    ids=str,
)
def test_a_link_dies_with_its_contacts_address_or_its_users_rights(fleet, model, change):
    world.user("NOORD")
    add_contact("NOORD", "dispatching", email=ADDRESS, mobile="+32470111111")
    number, link = report("TSO"), link_to(ADDRESS)
    assert Client().get(link).status_code == 200
    with unscoped():
        person = model.objects.filter(email=ADDRESS)
        person.update(**change) if change else person.delete()
    assert Client().get(link).status_code == Client().post(link).status_code == 404
    assert read("TSO", number)["status"] == "open"


def test_a_spoc_who_stands_in_acknowledges_as_that_user(fleet):
    world.user("NOORD", "spoc")
    number = report("TSO")
    Client().post(link_to("spoc@noord.example"))
    assert read("NOORD", number, "parties/")["results"][0]["acknowledged_by"] == "Noord spoc (Net Noord)"


def test_a_link_lasts_a_week(dispatchings, clock):
    report("TSO")
    link = link_to("dispatching@noord.example")
    after(clock, 7 * 24 * 60 - 1)
    assert Client().get(link).status_code == 200
    clock.shift(120)
    assert Client().post(link).status_code == 404
    after(clock, 0)
    with unscoped():
        assert not Link.objects.exists()


@pytest.mark.parametrize("email", ["", "duty@noord.example"])
def test_a_block_ends_the_link_of_a_user_whom_the_sheet_gives_by_name_and_number(fleet, email):
    user = world.user("NOORD")
    add_contact("NOORD", "dispatching", name=user.name, email=email, mobile=user.mobile)
    report("TSO")
    link = link_to(user.mobile)
    assert Client().get(link).status_code == 200
    with unscoped():
        User.objects.filter(pk=user.pk).update(is_active=False)
    assert Client().get(link).status_code == 404


def test_a_spoc_cannot_end_another_partys_link_by_registering_its_address(dispatchings):
    report("TSO")
    reader = {"name": "Someone", "email": "dispatching@noord.example", "mobile": "+32470222222", "role": "reader"}
    assert world.api("ZUID", "spoc").post("/api/v1/users/", reader).status_code == 201
    assert Client().get(link_to("dispatching@noord.example")).status_code == 200
