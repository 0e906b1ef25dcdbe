"""Removal erases the person and keeps the records."""

import pytest
from django.db import connection
from django.test import Client

from accounts.models import RecoveryCode, Token, User
from compliance.models import Report
from compliance.planning.models import CalendarLink, Plan
from compliance.records.verification import damaged_records
from core.audit.sealing import breaks_in_chain, seal_waiting
from core.notifications.models import Attempt, Outgoing
from core.notifications.reminders import remind
from core.scope import unscoped
from incidents.models import Link
from tests import world
from tests.accounts.people.actions import ODILE, addresses, at, fresh, messages, program_of, register
from tests.compliance.records import sample_rows as records
from tests.contacts.sample_rows import add_contact
from tests.incidents.actions import act, link_to, report

pytestmark = pytest.mark.usefixtures("fleet")

PLAN = {"station": "101", "kind": "series_check", "date": "2027-01-15"}


def tables_with(*texts):
    found = set()
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
            stored = str(cursor.fetchall()).lower()
            found |= {table for text in texts if text in stored}
    return found


def sheet(party="NOORD"):
    return [(row["role"], row["email"]) for row in world.rows(world.api("TSO"), "contacts", party=party)]


def test_after_a_removal_no_table_holds_the_persons_present_or_earlier_details():
    spoc, admin, tso = world.api("NOORD", "spoc"), world.api("TSO", "admin"), world.api("TSO")
    add_contact("TSO", "dispatching")
    header = "party,role,name,email,mobile,address"
    world.load({"contacts": f"{header}\nNOORD,dispatching,{','.join(ODILE.values())},Kerselaarslaan 9"})
    gone = add_contact("NOORD", "billing", **ODILE | {"name": "O. Quaghebeur"})
    spoc.delete(f"/api/v1/contacts/{gone.pk}/")
    spoc.post("/api/v1/recorded-calls/", {"person": ODILE["name"], "phone": ODILE["mobile"]})
    report("TSO")
    assert Client().post(link_to(ODILE["email"])).status_code == 302
    act("NOORD", report("NOORD"), "calls", party="TSO")
    asked = world.api("NOORD").post("/api/v1/access-requests/", ODILE | {"role": "engineer", "remark": "For Odile"})
    user = world.find(User, pk=spoc.post(f"/api/v1/access-requests/{asked.json()['id']}/grant/").json()["user"])
    spoc.patch(
        at(user), {"name": "Odile Verstraeten", "email": "o.verstraeten@noord.example", "mobile": "+32471555666"}
    )
    own = program_of(user)
    for route, body in {
        "plans": PLAN,
        "visits": {"station": "101", "competent": True, "visitor": ODILE["name"], "mobile": ODILE["mobile"]},
        "notices": {
            "station": "101",
            "kind": "switching",
            "starts_at": "2027-01-05T08:00",
            "ends_at": "2027-01-05T12:00",
        }
        | {"description": "Valve 2", "both_switch": True, "coordinator": "dso", "coordinator_name": ODILE["name"]},
        "privacy-requests": {"kind": "objection", "text": "I, Odile, object."},
    }.items():
        assert own.post(f"/api/v1/{route}/", body).status_code == 201, route
    admin.post(at(user, "block"), {"ground": "request", "note": "Odile has left."})
    with unscoped():
        CalendarLink.objects.create(user=user, digest="link")
        RecoveryCode.objects.create(user=user, digest="code")
        refused = messages(address=ODILE["email"])[0]
        Outgoing.objects.filter(pk=refused.pk).update(state="failed", cause=f"550 {ODILE['email']} unknown")
        Attempt.objects.create(message=refused, cause=f"550 {ODILE['email']} unknown")
        Outgoing.objects.filter(party__role="tso").update(state="sent", due_at=None)
    add_contact("NOORD", "metering", email=user.email, name="Odile Q.", mobile=ODILE["mobile"])
    spoc.patch(f"/api/v1/contacts/{world.rows(spoc, 'contacts', role='metering')[0]['id']}/", {"name": ODILE["name"]})
    remind(world.TODAY)
    seal_waiting()
    details = ("odile", "quaghebeur", "verstraeten", "471987654", "471555666", "kerselaarslaan")
    assert tables_with(*details) == {
        *("accounts_user", "parties_personalvalue", "contacts_contact", "contacts_recordedcall", "exchange_inboxfile"),
        *("notifications_outgoing", "notifications_attempt", "notifications_reminded", "operations_visit"),
        *("incidents_link", "incidents_part", "incidents_entry", "operations_notice"),
        *("people_accessrequest", "people_block", "people_privacyrequest"),
    }

    assert admin.delete(at(user)).status_code == 204

    assert tables_with(*details) == set()
    with unscoped():
        assert not any(model.objects.filter(user=user).exists() for model in (Token, RecoveryCode, CalendarLink))
        assert not Link.objects.filter(part__party=user.party).exists()
    assert messages(address="", due_at__isnull=False) == []
    assert len(world.rows(tso, "incidents")) == 2
    assert f"Former user {user.pk}" in {row["user"] for row in world.rows(spoc, "audit")}
    seal_waiting()
    assert list(breaks_in_chain()) == []


def test_an_issued_report_keeps_its_signers_name():
    records.give_rows("NOORD")
    signer = world.user("TSO")
    assert world.api("TSO", "admin").delete(at(signer)).status_code == 204
    issued = world.find(Report, signer=signer)
    assert "Tso engineer" in issued.content
    assert "Tso engineer" in world.portal("NOORD").get(f"/series-checks/{issued.series_check_id}/").text
    with unscoped():
        assert list(damaged_records()) == []


def test_a_removed_user_is_hidden_has_no_access_and_frees_the_address():
    user, program, browser = world.user("NOORD"), world.api("NOORD"), world.portal("NOORD")
    spoc = world.api("NOORD", "spoc")
    spoc.delete(at(user))
    assert (program.get("/api/v1/stations/").status_code, browser.get("/").status_code) == (401, 302)
    assert spoc.get(at(user)).status_code == spoc.post(at(user, "reset")).status_code == 404
    assert [row["role"] for row in world.rows(spoc, "users")] == ["spoc"]
    (row,) = world.rows(spoc, "users", status="removed")
    assert (row["name"], row["email"], row["mobile"]) == (f"Former user {user.pk}", None, None)
    assert register(spoc, email=user.email).pk != user.pk


@pytest.fixture
def leaver(fleet):
    """With two roles on the sheet, and planned work."""
    for role in ("metering", "billing"):
        add_contact("NOORD", role, name="Leaver", email="engineer@noord.example")
    assert world.api("NOORD").post("/api/v1/plans/", PLAN).status_code == 201
    return world.user("NOORD")


def test_the_named_colleague_takes_over_and_is_told(leaver):
    successor, spoc, page = world.user("NOORD", "reader"), world.portal("NOORD", "spoc"), f"/users/{leaver.pk}/remove/"
    add_contact("NOORD", "billing", email=successor.email)
    assert "Roles on the contact sheet: Metering; Billing. Planned work: 1." in spoc.get(page).text
    for wrong in ("", leaver.pk, world.user("ZUID").pk):
        assert spoc.post(page, {"successor": wrong}).context["form"].errors.keys() == {"successor"}
    assert fresh(leaver).is_active
    spoc.post(page, {"successor": successor.pk})
    assert sheet() == [("metering", successor.email), ("billing", successor.email)]
    assert world.find(Plan).person_id == successor.pk
    assert addresses(subject="You take over from a colleague") == [successor.email]


@pytest.mark.parametrize(
    ("remover", "query", "successor"),
    [
        (("NOORD", "spoc"), "", "spoc@noord.example"),
        (("TSO", "admin"), "", ODILE["email"]),
        (("TSO", "admin"), "?successor=spoc@noord.example", "spoc@noord.example"),
    ],
    ids=["the remover", "the first SPOC", "the one named"],
)
def test_who_takes_over_through_the_api(leaver, remover, query, successor):
    register(world.api("TSO", "admin"), party="NOORD", role="spoc")
    world.user("NOORD", "spoc")
    assert world.api(*remover).delete(at(leaver) + query).status_code == 204
    assert sheet() == [("metering", successor), ("billing", successor)]
    assert world.find(Plan).person_id == world.find(User, email=successor).pk


def test_a_removal_spares_a_colleague_with_the_same_number_and_another_party_with_the_same_address():
    spoc = world.api("NOORD", "spoc")
    add_contact("ZUID", "dispatching", **ODILE)
    report("TSO", station="90201")
    user, colleague = register(spoc), register(spoc, name="Colleague", email="colleague@noord.example")
    spoc.delete(at(user))
    assert sheet("ZUID") == [("dispatching", ODILE["email"])]
    assert Client().get(link_to(ODILE["email"])).status_code == 200
    assert addresses(party=user.party, state="waiting") == [ODILE["mobile"], colleague.email]
