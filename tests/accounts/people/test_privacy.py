import pytest

from accounts.models import Token, User
from compliance.planning.models import CalendarLink, Plan
from core.scope import unscoped
from tests import world
from tests.accounts.people.actions import ODILE, addresses, fresh, messages, register
from tests.contacts.sample_rows import add_contact
from tests.incidents.actions import link_to, report

pytestmark = pytest.mark.usefixtures("fleet")

REQUESTS, DETAILS = "/api/v1/privacy-requests/", "/api/v1/my-data/details/"


def test_the_download_holds_all_about_the_person_but_no_secret_and_nobody_else():
    user, program, browser = world.user("NOORD"), world.api("NOORD"), world.portal("NOORD")
    add_contact("NOORD", "dispatching", email=user.email, address="Kerselaarslaan 9")
    add_contact("NOORD", "billing", name="A colleague")
    report("TSO")
    program.post("/api/v1/plans/", {"station": "101", "kind": "series_check", "date": "2027-01-15"})
    program.patch(DETAILS, {"name": "New name"})
    browser.post("/account/calendar/", {"content": "all"})
    with unscoped():
        User.objects.filter(pk=user.pk).update(authenticator="APPSECRET")
    download = browser.get("/privacy/my-data/")
    held = download.json()
    assert download["Content-Disposition"] == 'attachment; filename="my-data-2026-12-25.json"'
    assert (held["account"]["email"], held["account"]["earlier_details"]["name"]) == (user.email, ["Noord engineer"])
    assert [each["address"] for each in held["contact_sheet"]] == ["Kerselaarslaan 9"]
    assert [len(held[part]) for part in ("tokens", "calendar_links", "messages", "acknowledgement_links")] == [1] * 4
    assert held["named_in"]["planning.plan.person"] == [world.find(Plan).pk]
    assert {"name": ["Noord engineer", "New name"]} in [entry.get("changes") for entry in held["audit_trail"]]
    digests = world.find(Token, user=user).digest, world.find(CalendarLink).digest
    for secret in (user.password, "APPSECRET", link_to(user.email), *digests, "A colleague"):
        assert secret not in download.text
    assert program.get("/api/v1/my-data/download/").json()["account"] == held["account"]


def test_taking_a_colleagues_name_and_address_as_ones_name_gives_nothing_of_theirs():
    program = world.api("NOORD", "reader")
    colleague = register(world.api("NOORD", "spoc"))
    add_contact("NOORD", "billing", **ODILE)
    for name in (colleague.email, colleague.mobile, colleague.name):
        program.patch(DETAILS, {"name": name})
    held = program.get("/api/v1/my-data/download/").json()
    assert held["messages"] == held["contact_sheet"] == []


def test_even_a_reader_corrects_its_name_and_language_but_nothing_else():
    user, program = world.user("NOORD", "reader"), world.api("NOORD", "reader")
    assert program.patch(DETAILS, {"language": "fr"}).json() == {"name": "Noord reader", "language": "fr"}
    assert program.patch(DETAILS, {"role": "spoc", "email": "x@noord.example"}).json().keys() == {"role", "email"}
    world.portal("NOORD", "reader").post("/privacy/my-details/", {"name": "Zoë", "language": "nl", "role": "spoc"})
    assert (fresh(user).name, fresh(user).language, fresh(user).role) == ("Zoë", "nl", "reader")


def test_a_correction_is_asked_of_the_spoc_who_answers_it_once():
    spoc, person = world.api("NOORD", "spoc"), world.api("NOORD", "reader")
    path = f"{REQUESTS}{person.post(REQUESTS, {'kind': 'correction', 'text': 'A new number'}).json()['id']}/"
    assert addresses(body__contains="A new number") == ["spoc@noord.example"]
    assert world.api("NOORD").get(path).status_code == world.api("TSO", "spoc").get(path).status_code == 404
    assert person.post(f"{path}answer/", {"answer": "Done"}).status_code == 403
    assert [spoc.post(f"{path}answer/", {"answer": "Done"}).status_code for _ in range(2)] == [200, 409]
    assert addresses(body="Done") == ["reader@noord.example"]


def test_an_objection_is_for_the_tsos_admin_and_the_employer_learns_nothing_of_it():
    admin, spoc, person = world.portal("TSO", "admin"), world.api("NOORD", "spoc"), world.portal("NOORD", "reader")
    page = person.post("/privacy/objection/", {"text": "No statistics"})["Location"]
    assert [each.address for each in messages()] == ["admin@tso.example"]
    assert "A privacy request waits" in admin.get("/").text
    assert "A privacy request waits" not in world.portal("NOORD", "spoc").get("/").text
    admin.post(f"{page}answer/", {"answer": "We make none."})
    assert "We make none." in person.get(page).text
    assert "A privacy request waits" not in admin.get("/").text
    assert world.rows(spoc, "privacy-requests") == []
    assert [row for row in world.rows(spoc, "audit") if "privacy" in row["type"]] == []
