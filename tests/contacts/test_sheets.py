from django.contrib.admin.models import LogEntry
from django.db import connection
from django.test.utils import CaptureQueriesContext

from contacts.models import Contact, ContactRole, Sheet
from core.audit.models import PersonalValue
from core.parties.models import Party
from core.scope import unscoped
from tests import pages, world
from tests.compliance.documents import reading
from tests.contacts.sample_rows import add_contact, give_rows
from tests.sweeps.leaks import everything_stored

AN = {"role": "metering", "name": "An Maes", "mobile": "0470 12 34 56"}
API, SHEET = "/api/v1/contacts/", "/contact-sheets/NOORD/"


def submit(browser, address, **values):
    form = browser.get(address).context["form"]
    return browser.post(address, form.initial | values | {"shown": form.fingerprint})


def test_party_role_name_and_one_way_to_reach_make_a_contact(fleet):
    spoc = world.api("NOORD", "spoc")
    made = spoc.post(API, AN | {"party": "NOORD"})
    assert made.status_code == 201
    assert (made.json()["party"], made.json()["mobile"], made.json()["email"]) == ("NOORD", "+32470123456", None)
    assert spoc.post(API, AN | {"name": "Bert Claes"}).status_code == 201
    for change, field in [
        ({"name": "AN MAËS"}, "name"),
        ({"name": "Cis", "mobile": ""}, "email"),
        ({"name": "Cis", "email": "a@x.example\nBcc: b@x.example"}, "email"),
        ({"name": "Cis", "party": "ZUID"}, "party"),
    ]:
        refused = spoc.post(API, AN | change)
        assert (refused.status_code, list(refused.json())) == (400, [field])
    own = f"{API}{made.json()['id']}/"
    assert list(spoc.patch(own, {"mobile": None}).json()) == ["email"]
    assert list(world.api("TSO", "admin").patch(own, {"party": "ZUID"}).json()) == ["party"]
    assert spoc.delete(own).status_code == 204
    assert [row["name"] for row in world.rows(spoc, "contacts")] == ["Bert Claes"]


def test_only_a_partys_own_spoc_and_the_admin_write(fleet):
    rows = {code: add_contact(code, "billing").pk for code in ("NOORD", "TSO")}
    others = [("NOORD", "engineer", "NOORD"), ("NOORD", "spoc", "TSO"), ("TSO", "spoc", "NOORD")]
    clients = [(world.api(party, role), world.portal(party, role), code) for party, role, code in others]
    before = everything_stored()
    for program, browser, code in clients:
        answers = [
            program.post(API, AN | {"party": code}),
            program.patch(f"{API}{rows[code]}/", {"name": "X"}),
            program.delete(f"{API}{rows[code]}/"),
            program.post("/api/v1/recorded-calls/", {"party": code, "service": "X", "phone": "02 234 56 78"}),
            program.patch(f"/api/v1/contact-sheets/{code}/", {"enterprise_number": "0123456749"}),
            program.post(f"/api/v1/contact-sheets/{code}/confirm/"),
            browser.post(f"/contact-sheets/{code}/confirm/"),
            browser.get(f"/contacts/{rows[code]}/"),
            browser.post(f"/contacts/{rows[code]}/delete/"),
        ]
        assert {answer.status_code for answer in answers} == {403}, code
        assert f"/contacts/{rows[code]}/" not in pages.links(browser.get(f"/contact-sheets/{code}/"))
    assert everything_stored() == before
    assert world.api("TSO", "admin").post(API, AN | {"party": "NOORD"}).status_code == 201


def test_a_dso_reads_its_own_sheet_and_the_tsos(fleet):
    for code in ("ZUID", "NOORD", "TSO"):
        add_contact(code, "billing")
    for route in ("contacts", "contact-sheets"):
        assert [row["party"] for row in world.rows(world.api("NOORD", "reader"), route)] == ["TSO", "NOORD"]
        assert [row["party"] for row in world.rows(world.api("TSO", "reader"), route)] == ["TSO", "NOORD", "ZUID"]


def test_a_spoc_fills_in_the_sheet_in_the_portal(fleet):
    spoc = world.portal("NOORD", "spoc")
    submit(spoc, f"{SHEET}contacts/add/", **AN, email="an#1@noord.example")
    submit(spoc, f"{SHEET}recorded-calls/add/", service="Control room", phone="02/234.56.78")
    submit(spoc, f"{SHEET}invoicing/", company="Net Noord cv", enterprise_number="0123456749")
    edit = f"/contacts/{world.find(Contact).pk}/"
    submit(spoc, edit, function="<b>Chief</b>")
    page = spoc.get(SHEET)
    assert {"tel:+32470123456", "tel:+3222345678", "mailto:an%231@noord.example"} <= pages.links(page)
    for text in ("+32 470 12 34 56", "<b>Chief</b>", "Net Noord cv", "0123456749", "Control room"):
        assert text in pages.text_of(page)
    assert world.find(Party, code="NOORD").enterprise_number == "0123456749"
    assert spoc.post(edit, AN | {"shown": "an older form"}).status_code == 409
    assert "An Maes" not in spoc.post(f"{edit}delete/", follow=True).text


def test_missing_roles_show_and_a_dispatching_out_of_reach_is_an_alarm(fleet):
    browser = world.portal("TSO")

    def alarms():
        return {text in browser.get(page).text for page in (SHEET, "/contact-sheets/")}

    add_contact("NOORD", "dispatching", email="", phone="+3222345678")
    text = "No incident report reaches it"
    assert alarms() == {True}
    add_contact("NOORD", "dispatching", name="By mail")
    text = "Dispatching has no mobile number"
    assert alarms() == {True}
    for role in ContactRole.values[:6]:
        add_contact("NOORD", role, name="On call", mobile="+32470123456")
    page = browser.get(SHEET).text
    assert "Dispatching has no" not in page and "Missing roles: Cathodic protection; Billing." in page
    assert pages.table_rows(browser.get("/contact-sheets/"))[1][1:4] == [
        *("By e-mail and SMS", "8", "Cathodic protection; Billing")
    ]


def test_the_list_finds_names_without_accents_and_numbers_as_dialled(fleet):
    add_contact("NOORD", "billing", name="Zoé Noël", mobile="+32470123456")
    add_contact("NOORD", "metering")
    browser = world.portal("NOORD")
    for words in ("zoe noel", "0470/12.34.56", "+32 470"):
        assert [row[2] for row in pages.table_rows(browser.get("/contacts/", {"q": words}))] == ["Zoé Noël"], words


def test_the_pages_take_as_many_queries_for_a_full_sheet_as_for_a_short_one(fleet):
    browser = world.portal("TSO", "admin")

    def queries():
        with CaptureQueriesContext(connection) as made:
            assert {browser.get(page).status_code for page in (SHEET, "/contact-sheets/", "/contacts/")} == {200}
        return len(made)

    give_rows("NOORD")
    add_contact("NOORD", "dispatching", name="Desk")
    queries()
    few = queries()
    give_rows("ZUID")
    for role in ContactRole.values:
        add_contact("NOORD", role)
    assert queries() == few


def test_history_shows_personal_details_that_can_be_erased_apart_from_a_users(fleet):
    spoc = world.api("NOORD", "spoc")
    pk = spoc.post(API, AN | {"address": "Dijk 1", "function": "Chief", "email": "an@x.example"}).json()["id"]
    spoc.patch(f"{API}{pk}/", {"name": "An Claes"})
    spoc.delete(f"{API}{pk}/")
    browser = world.portal("NOORD")
    (history,) = [link for link in pages.links(browser.get(SHEET)) if "topic=" in link]
    assert "Name: An Maes → An Claes" in pages.text_of(browser.get(history))
    with unscoped():
        PersonalValue.objects.filter(subject_type="contacts.contact", subject_id=pk).delete()
    stored = everything_stored()
    assert "Noord spoc" in str(stored["parties.PersonalValue"])
    trail = str([stored["parties.AuditEntry"], stored["parties.PersonalValue"]]).lower()
    assert [text for text in ("maes", "claes", "dijk", "chief", "an@x") if text in trail] == []
    assert "Name: Erased → Erased" in pages.text_of(browser.get(history))


def test_django_admin_writes_through_the_services(fleet):
    admin, base = world.portal("TSO", "admin"), "/admin/contacts/contact/"
    party = {"party": world.find(Party, code="NOORD").pk}
    assert admin.post(f"{base}add/", AN | party).status_code == 302
    contact = world.find(Contact, mobile="+32470123456")
    page, form = f"{base}{contact.pk}/change/", AN | {"shown_version": 1}
    for wrong, field in [({"mobile": ""}, "email"), ({"phone": "soon"}, "phone")]:
        assert list(admin.post(page, form | wrong).context["adminform"].form.errors) == [field]
    assert admin.post(page, form | {"function": "Chief"}).status_code == 302
    assert "in the meantime" in admin.post(page, form).text
    assert admin.post(f"{base}{contact.pk}/delete/", {"post": "yes"}).status_code == 302
    trail = [
        (row["action"], row["user"])
        for row in world.rows(world.api("TSO"), "audit")
        if row["type"] == "contacts.contact"
    ]
    assert trail == [("delete", "Tso admin"), ("change", "Tso admin"), ("create", "Tso admin")]
    company = party | {"company": "Net Noord cv", "enterprise_number": "0123456749"}
    assert admin.post("/admin/contacts/sheet/add/", company).status_code == 302
    assert "0123456749" in admin.get(f"/admin/contacts/sheet/{world.find(Sheet).pk}/change/").text
    assert not LogEntry.objects.exists()


def test_the_pdf_and_the_vcard_hold_the_sheet(fleet):
    give_rows("NOORD")
    for role in ("metering", "contract"):
        add_contact("NOORD", role, name="An #Maes", email="an@noord.example", mobile="+32470123456")
    program = world.api("NOORD", "reader")
    text = reading.text_of(program.get("/api/v1/contact-sheets/NOORD/pdf/", headers={"Accept-Language": "nl"}))
    for part in ("Naam", "An #Maes", "+32 470 12 34 56", "an@noord.example", "NOORD cv", "NOORD control room"):
        assert part in text
    cards = program.get("/api/v1/contact-sheets/NOORD/vcard/").text
    assert cards.count("BEGIN:VCARD") == 2
    assert "FN:An #Maes\r\nORG:Net Noord\r\nROLE:Contract\\, Metering\r\nTEL;TYPE=CELL:+32470123456\r\n" in cards


def test_adding_a_sheet_in_django_admin_leaves_an_existing_one_alone(fleet):
    details = {"company": "Noord cv", "registered_office": "Kaai 1", "mailing_address": "Postbus 2"}
    program, party = world.api("NOORD", "spoc"), world.user("NOORD").party_id
    program.patch("/api/v1/contact-sheets/NOORD/", details)
    answer = world.portal("TSO", "admin").post("/admin/contacts/sheet/add/", {"party": party, "company": "Other"})
    assert "has a contact sheet already" in answer.text
    assert details.items() <= program.get("/api/v1/contact-sheets/NOORD/").json().items()


def test_the_sheet_shows_who_in_dispatching_cannot_acknowledge(fleet):
    def sheet(reader="TSO", party="TSO"):
        text = world.portal(reader).get(f"/contact-sheets/{party}/").text
        listed = world.api(reader).get(f"/api/v1/contact-sheets/{party}/").json()["cannot_acknowledge"]
        return listed, text.count("without a link to acknowledge"), "Nobody in dispatching can acknowledge" in text

    users = world.user("TSO", "reader"), world.user("TSO", "spoc")
    first, second = (add_contact("TSO", "dispatching", name=each.role, email=each.email).pk for each in users)
    assert sheet() == ([first], 1, False)
    world.api("TSO", "admin").post(f"/api/v1/users/{users[1].pk}/block/", {"ground": "technical"})
    assert sheet() == ([first, second], 2, True)
    assert sheet("NOORD") == ([], 0, False)
