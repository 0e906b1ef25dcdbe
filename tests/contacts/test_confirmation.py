from datetime import date, timedelta

from contacts.confirmation import waiting_for_viewer
from notifications.due import items_on
from parties.scope import acting_as, unscoped
from tests import world
from tests.contacts.furnish import add_contact

SHEET = "/api/v1/contact-sheets/NOORD/"


def reminder(day):
    with unscoped():
        own = [item for item in items_on(day) if item.path == "/contact-sheets/NOORD/"]
    return [(item.due, item.stage, [each.email for each in item.recipients]) for item in own]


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
    assert "has never been confirmed" in browser.get("/contact-sheets/NOORD/").text
    assert "then confirm it" not in browser.post("/contact-sheets/NOORD/confirm/", follow=True).text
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
