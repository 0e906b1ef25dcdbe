import re
from datetime import date, timedelta

import pytest

from contacts.queries import waiting_for_viewer
from core.notifications.due import items_on
from core.scope import acting_as, unscoped
from tests import world
from tests.contacts.sample_rows import add_contact

SHEET = "/api/v1/contact-sheets/NOORD/"


def reminder(day):
    with unscoped():
        own = [item for item in items_on(day) if item.path == "/contact-sheets/NOORD/"]
    return [(item.due, item.stage, [each.email for each in item.recipients]) for item in own]


def confirm(browser, page):
    version = re.search(r'name="version" value="(\w+)"', page.text)[1]
    return browser.post("/contact-sheets/NOORD/confirm/", {"version": version}, follow=True).text


def on_dashboard(role):
    with acting_as(world.user("NOORD", role).viewer()):
        return [str(message) for message, _page in waiting_for_viewer()]


def test_a_sheet_that_was_never_confirmed_is_due_a_year_after_its_party_was_added(fleet):
    world.user("NOORD", "spoc"), world.user("NOORD", "engineer")
    assert reminder(date(2027, 10, 25)) == []
    assert reminder(date(2027, 10, 26)) == [(date(2027, 12, 25), -60, ["spoc@noord.example"])]


def test_a_confirmation_holds_for_a_year(fleet, clock):
    add_contact("NOORD", "dispatching", mobile="+32470123456")
    asked = ["Check and confirm your contact sheet."]
    assert (on_dashboard("spoc"), on_dashboard("engineer")) == (asked, [])
    browser = world.portal("NOORD", "spoc")
    assert "has never been confirmed" in (page := browser.get("/contact-sheets/NOORD/")).text
    assert "then confirm it" not in confirm(browser, page)
    sheet = world.api("NOORD").get(SHEET).json()
    assert (sheet["confirmed_on"], sheet["confirm_by"], sheet["confirmation_due"]) == (
        "2026-12-25",
        "2027-12-25",
        False,
    )
    assert reminder(date(2027, 6, 1)) == []
    assert reminder(date(2027, 12, 26)) == [(date(2027, 12, 25), 1, ["spoc@noord.example"])]
    clock.shift(timedelta(364))
    assert on_dashboard("spoc") == []
    clock.shift(timedelta(1))
    assert on_dashboard("spoc") == asked
    assert world.api("NOORD", "spoc").post(f"{SHEET}confirm/").json()["confirm_by"] == "2028-12-25"


def test_an_empty_sheet_is_not_confirmed_and_the_admin_does_not_vouch_for_a_dso(fleet):
    assert world.api("NOORD", "spoc").post(f"{SHEET}confirm/").status_code == 400
    add_contact("NOORD", "billing")
    assert world.api("TSO", "admin").post(f"{SHEET}confirm/").status_code == 403


@pytest.mark.parametrize(
    ("method", "route", "body"),
    [
        ("patch", "contacts/{}/", {"phone": "02 222 00 09"}),
        ("delete", "contacts/{}/", None),
        ("post", "recorded-calls/", {"party": "NOORD", "service": "Desk", "phone": "02 222 00 09"}),
        ("patch", "contact-sheets/NOORD/", {"company": "Noord cv"}),
    ],
)
def test_a_sheet_that_changed_since_it_was_shown_is_not_confirmed(fleet, method, route, body):
    contact, _other = add_contact("NOORD", "dispatching"), add_contact("NOORD", "billing")
    browser, program = world.portal("NOORD", "spoc"), world.api("NOORD", "spoc")
    page, version = browser.get("/contact-sheets/NOORD/"), program.get(SHEET).json()["version"]
    assert getattr(world.api("TSO", "admin"), method)(f"/api/v1/{route.format(contact.pk)}", body).status_code < 300
    assert "has changed since it was shown" in confirm(browser, page)
    assert program.post(f"{SHEET}confirm/", {"version": version}).status_code == 409
    assert (sheet := program.get(SHEET).json())["confirmed_on"] is None
    assert program.post(f"{SHEET}confirm/", {"version": sheet["version"]}).json()["confirmed_on"] == "2026-12-25"
