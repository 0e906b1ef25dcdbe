import hashlib
import re

import pytest
from django.test import Client
from rest_framework.test import APIClient

from accounts.models import Token, User
from core.audit.models import AuditEntry
from core.scope import unscoped
from tests import world
from tests.accounts.actions import give_code, is_signed_in, signs_in
from tests.sweeps.leaks import everything_stored

NEW = "a much longer phrase"


@pytest.fixture
def browser(empty):
    return world.portal("TSO")


def change_password(client, old, new):
    return client.post("/account/password/", {"old_password": old, "new_password1": new, "new_password2": new})


def new_token(client):
    return re.search(r"cg_[\w-]+", client.post("/account/", {"name": "script"}).text)[0]


def status_with(header):
    return APIClient().get("/api/v1/stations/", headers={"Authorization": header}).status_code


def alter(**values):
    with unscoped():
        User.objects.update(**values)


def test_only_the_right_password_signs_in_and_the_address_may_be_in_any_case(browser):
    assert signs_in(world.PASSWORD, " Engineer@TSO.example")
    assert not signs_in(world.PASSWORD.upper())
    assert not signs_in(world.PASSWORD, "a\0b@tso.example")


def test_signing_in_leads_on_only_within_the_portal(browser):
    form = {"username": "engineer@tso.example", "password": world.PASSWORD}
    for asked, reached in {"/due/": "/due/", "https://elsewhere.example/": "/"}.items():
        (client := Client()).post("/sign-in/", form | {"next": asked})
        assert give_code(client) and client.answer["Location"] == reached


def test_signing_out_takes_a_post(browser):
    assert browser.get("/sign-out/").status_code == 405
    assert is_signed_in(browser)
    browser.post("/sign-out/")
    assert not is_signed_in(browser)


@pytest.mark.parametrize("path", ["/sign-out/", "/admin/logout/"])
def test_either_way_of_signing_out_is_audited_and_leads_to_the_sign_in_page(empty, path):
    assert world.portal("TSO", "admin").post(path).get("Location") == "/sign-in/"
    assert world.find(AuditEntry, action="sign_out").user_id == world.user("TSO", "admin").pk


def test_a_form_without_its_csrf_token_is_refused(browser):
    strict = Client(enforce_csrf_checks=True)
    strict.force_login(world.user("TSO"))
    assert strict.post("/account/", {"name": "script"}).status_code == 403


def test_a_new_password_replaces_the_old_and_ends_other_sign_ins(browser):
    elsewhere = world.portal("TSO")
    assert change_password(browser, world.PASSWORD, NEW).status_code == 302
    assert is_signed_in(browser) and not is_signed_in(elsewhere)
    assert signs_in(NEW) and not signs_in(world.PASSWORD)


@pytest.mark.parametrize(
    ("old", "new"), [("wrong", NEW), (world.PASSWORD, "elevenchars"), (world.PASSWORD, "password1234")]
)
def test_a_new_password_needs_the_old_one_and_is_neither_short_nor_common(browser, old, new):
    assert change_password(browser, old, new).context["form"].errors
    assert signs_in(world.PASSWORD)


def test_a_token_is_shown_once_and_stored_only_as_its_digest(browser):
    token = new_token(browser)
    assert status_with(f"Bearer {token}") == 200
    assert token not in browser.get("/account/").text + str(everything_stored())
    digest = world.find(Token).digest
    assert digest == hashlib.sha256(token.encode()).hexdigest()
    assert {status_with(each) for each in (f"Bearer {digest}", f"Basic {token}", "Bearer", "Bearer é\0", "")} == {401}


def test_only_its_owner_revokes_a_token_and_it_then_stops_working(browser):
    header = f"Bearer {new_token(browser)}"
    url = f"/account/tokens/{world.find(Token).pk}/revoke/"
    assert (world.portal("TSO", "spoc").post(url).status_code, status_with(header)) == (404, 200)
    assert (browser.post(url).status_code, status_with(header)) == (302, 401)


def test_a_sign_in_does_not_open_the_api_nor_a_token_the_portal(browser):
    assert browser.get("/api/v1/stations/").status_code == 401
    assert not is_signed_in(world.api("TSO"))


def test_an_inactive_user_is_out_at_the_next_request(browser):
    header = f"Bearer {new_token(browser)}"
    alter(is_active=False)
    assert (is_signed_in(browser), signs_in(world.PASSWORD), status_with(header)) == (False, False, 401)


def test_a_lowered_role_holds_from_the_next_request(browser):
    program = world.api("TSO")
    assert browser.get("/new/meter/").status_code == 200
    alter(role="reader")
    assert browser.get("/new/meter/").status_code == program.post("/api/v1/spares/", {"serial": "S"}).status_code == 403


def test_the_audit_trail_records_that_a_secret_changed_and_never_the_secret(browser):
    token, old_hash = new_token(browser), world.find(User).password
    stored = world.find(Token)
    change_password(browser, world.PASSWORD, NEW)
    browser.post(f"/account/tokens/{stored.pk}/revoke/")
    tables = everything_stored()
    trail = tables["parties.AuditEntry"]
    assert [(each["subject_type"], each["action"]) for each in trail[-3:]] == [
        ("accounts.token", "create"),
        ("accounts.user", "change"),
        ("accounts.token", "delete"),
    ]
    secrets = (token, stored.digest, old_hash, world.find(User).password, world.PASSWORD, NEW)
    assert not [each for each in secrets if each in str([trail, tables["parties.PersonalValue"]])]
    assert "•••" in browser.get("/audit/").text
