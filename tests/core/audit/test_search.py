"""Finding entries, and who may: sign-ins, rights, imports and downloads."""

import csv
import io

import openpyxl
from django.http import HttpResponse
from django.test import Client, RequestFactory
from django.urls import ResolverMatch

from accounts.models import User
from core.audit.downloads import download_middleware
from core.audit.events import record_event
from core.audit.models import Action
from core.scope import SYSTEM, acting_as
from core.ui.downloads import download
from core.writing import Batch
from tests import pages, world
from tests.accounts.people.actions import at, register
from tests.contacts.sample_rows import add_contact


def found(client, *names, **query):
    return [tuple(row[name] for name in names) for row in world.rows(client, "audit", **query)]


def test_entries_are_found_by_object_person_and_belgian_day(fleet, clock):
    engineer, spoc = world.api("NOORD"), world.api("NOORD", "spoc")
    clock.move_to("2026-12-26T22:59:00+00:00")
    engineer.patch("/api/v1/stations/102/", {"name": "Aye II"})
    clock.move_to("2026-12-26T23:00:00+00:00")
    spoc.patch("/api/v1/stations/101/", {"name": "Chênée II"})
    first, second = ("102", "Noord engineer"), ("101", "Noord spoc")
    entry = world.rows(spoc, "audit")[0]
    for query, expected in [
        ({"from": "2026-12-26", "to": "2026-12-26"}, [first]),
        ({"from": "2026-12-27"}, [second]),
        ({"user": world.user("NOORD").pk}, [first]),
        ({"type": "stations.station", "q": "102"}, [first, ("102", None)]),
        ({"type": "stations.station", "record_id": entry["record_id"]}, [second, ("101", None)]),
        ({"topic": entry["topic"], "action": "change"}, [second]),
    ]:
        assert found(spoc, "label", "user", **query) == expected, query
    page = world.portal("NOORD").get("/audit/", {"user": entry["user_id"]})
    assert [row[1:] for row in pages.table_rows(page)] == [
        ["Noord spoc (Net Noord)", "API", "Changed", "Station 101", "Name: Chênée → Chênée II"]
    ]


def test_a_dso_cannot_search_for_the_person_or_the_file_behind_a_change_by_the_tso(fleet):
    tso, noord = world.api("TSO"), world.api("NOORD", "spoc")
    upload = world.upload({"stations": "station,name,dso,series\n102,Aye II,NOORD,no"}, "merger.zip")
    assert tso.post("/api/v1/files/", {"file": upload}, format="multipart").status_code == 201
    for query in ({"user": world.user("TSO").pk}, {"q": "merger"}, {"kind": "imports", "channel": "api"}):
        assert found(tso, "type", **query) == [("exchange.inboxfile",), ("stations.station",)]
        assert found(noord, "type", **query) == []
    assert found(noord, "user_id", "party", channel="api") == [(None, "Transgas")]
    assert "Tso engineer" not in world.portal("NOORD", "spoc").get("/audit/").text


def test_rights_are_accounts_roles_blocks_and_tokens_but_not_a_new_name(fleet):
    spoc, user = world.api("NOORD", "spoc"), world.user("NOORD")
    for change in ({"name": '"role":['}, {"role": "reader"}, {"is_active": False}):
        batch = Batch(SYSTEM)
        batch.save(User, user, change)
        batch.commit()
    rights = world.rows(spoc, "audit", kind="rights", type="accounts.user,accounts.token")
    assert [row["changes"] for row in rights[:2]] == [{"is_active": [True, False]}, {"role": ["engineer", "reader"]}]
    assert [(row["type"], row["action"]) for row in rights[2:]] == [
        ("accounts.user", "create"),
        ("accounts.token", "create"),
        ("accounts.user", "create"),
    ]


def test_the_export_has_old_and_new_values_in_the_portal_and_the_api(fleet):
    program, query = world.api("NOORD"), {"action": "change"}
    program.patch("/api/v1/stations/102/", {"name": "Aye II"})
    head = ["Who", "Through", "File", "Action", "Record", "Old values", "New values"]
    expected = [head, ["Noord engineer (Net Noord)", "API", "", "Changed", "Station 102", "Name: Aye", "Name: Aye II"]]
    text = program.get("/api/v1/audit/csv/", query).content
    assert text == world.portal("NOORD").get("/audit/", query | {"export": "csv"}).content
    assert [row[1:] for row in csv.reader(io.StringIO(text.decode("utf-8-sig")))] == expected
    sheet = openpyxl.load_workbook(io.BytesIO(program.get("/api/v1/audit/xlsx/", query).content)).active
    assert [[cell or "" for cell in row[1:]] for row in sheet.values] == expected
    assert list(program.get("/api/v1/audit/csv/", {"kind": "gossip"}).json()) == ["kind"]


def test_sign_ins_and_downloads_are_for_their_person_the_partys_spocs_and_the_admin(fleet):
    for party, role in (("NOORD", "reader"), ("NOORD", "engineer"), ("TSO", "engineer")):
        user = world.user(party, role)
        record_event(SYSTEM, Action.FAILED, user, user.party_id, cause="password")
        assert world.api(party, role).get("/api/v1/contact-sheets/NOORD/vcard/").status_code == 200
    record_event(SYSTEM, Action.FAILED, User(), None, cause="unknown")
    reader, engineer, tso = (world.user(*who).pk for who in (("NOORD", "reader"), ("NOORD",), ("TSO",)))
    for who, people in {
        ("NOORD", "reader"): [reader],
        ("NOORD", "engineer"): [engineer],
        ("NOORD", "spoc"): [engineer, reader],
        ("ZUID", "spoc"): [],
        ("TSO", "reader"): [],
        ("TSO", "spoc"): [tso],
        ("TSO", "admin"): [tso, engineer, reader],
    }.items():
        client = world.api(*who)
        assert found(client, "record_id", kind="downloads") == [(pk,) for pk in people], who
        assert found(client, "record_id", kind="sign_ins") == [(pk,) for pk in [0] * ("admin" in who) + people], who
    shown = pages.table_rows(world.portal("NOORD").get("/audit/", {"kind": "sign_ins"}))
    assert [row[3:] for row in shown] == [
        ["Sign-in failed", f"User #{engineer} Noord engineer", "Cause: Wrong password"]
    ]


def test_a_download_is_recorded_with_its_file_and_address_but_not_what_was_searched_for(fleet):
    browser = world.portal("NOORD")
    browser.get("/stations/", {"q": "Aye", "export": "csv"})
    browser.head("/stations/", {"export": "csv"})
    browser.get("/stations/", {"sort": "nothing", "export": "csv"})
    feed = browser.post("/account/calendar/", {"content": "all"}).context["address"]
    assert Client().get(feed).status_code == browser.get(feed).status_code == 200
    assert found(world.api("TSO", "admin"), "user", "channel", "file", "changes", kind="downloads") == [
        ("Noord engineer", "portal", "stations-2026-12-25.csv", {"path": [None, "/stations/"]})
    ]


def test_the_secret_in_a_downloads_address_is_not_recorded(fleet):
    request = RequestFactory().get("/stations/101/hush/7/")
    request.resolver_match = ResolverMatch(HttpResponse, (), {"code": "101", "key": "hush", "pk": 7})
    respond = download_middleware(lambda _request: download(b"", "Chênée; “1”.pdf"))
    assert respond(request).status_code == 200  # to nobody, which is not recorded
    with acting_as(world.user("NOORD").viewer()):
        respond(request)
    assert found(world.api("TSO", "admin"), "file", "changes", kind="downloads") == [
        ("Chênée; “1”.pdf", {"path": [None, "/stations/101/•••/7/"]})
    ]


def test_the_search_finds_the_names_that_an_entry_shows_and_no_others(fleet):
    spoc, tso = world.api("NOORD", "spoc"), world.api("TSO")
    odile = register(spoc)
    assert spoc.patch(at(odile), {"name": "Odile Verhaeghe"}).status_code == 200
    add_contact("NOORD", "metering", name="Pol Dujardin")
    world.api("NOORD").patch("/api/v1/stations/102/", {"name": "Marloie"})
    tso.patch("/api/v1/stations/101/", {"name": "Angleur"})
    plan = {"station": "101", "kind": "series_check", "date": "2027-01-15", "assignee": odile.email}
    assert spoc.post("/api/v1/plans/", plan).status_code == 201
    reader, user = world.api("NOORD", "reader"), "accounts.user"
    for client, words, expected in [
        (spoc, "quaghebeur", [(user, "change"), (user, "create")]),
        (spoc, "verhaeghe", [("planning.plan", "create"), (user, "change"), (user, "create")]),
        (reader, "verhaeghe", [("planning.plan", "create")]),
        (reader, "quaghebeur", []),
        (reader, "noord engineer marloie", [("stations.station", "change")]),
        (reader, "aye", [("stations.station", "change"), ("stations.station", "create")]),
        (reader, "transgas angleur", [("stations.station", "change")]),
        (reader, "engineer angleur", []),
        (tso, "engineer angleur", [("stations.station", "change")]),
        (reader, "dujardin", [("contacts.contact", "create")]),
        (world.api("ZUID", "spoc"), "dujardin", []),
        (spoc, "null", []),
        (spoc, "personal", []),
    ]:
        assert found(client, "type", "action", q=words) == expected, words
    assert spoc.delete(at(odile)).status_code == 204
    assert found(world.api("TSO", "admin"), "type", q="quaghebeur") == []
