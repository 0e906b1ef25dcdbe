import hashlib

from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile

from compliance.agreements.files import damaged_files
from core.notifications.models import Outgoing
from core.scope import unscoped
from tests import world
from tests.compliance.agreements.sample_rows import add_installation, add_version
from tests.compliance.documents import reading
from tests.compliance.records.actions import pdf
from tests.contacts.sample_rows import add_contact
from tests.pages import table_rows

NOORD = "/api/v1/agreements/NOORD/"


def inventory(client, day):
    annexes = client.get(f"{NOORD}inventory/", {"as_of": day}).json()["annexes"]
    return {row["annex"]: ((row["in_force"] or {}).get("version"), row["missing"]) for row in annexes}


def test_the_version_in_force_is_the_latest_to_have_started_and_gaps_are_named(admin):
    add_version(admin, 2, "B", "2027-01-01")
    add_version(admin, 2, "A", "2025-01-01", signed="a")
    add_version(admin, 5, "1", "2025-01-01", signed="inventory")
    add_version(admin, 3, "Z", "2026-01-01", "ZUID")
    nothing = dict.fromkeys(range(1, 9), (None, ["version"]))
    assert inventory(admin, "2024-12-31") == nothing
    assert inventory(admin, "2026-12-31") == nothing | {2: ("A", []), 5: ("1", [])}
    assert inventory(admin, "2027-01-01") == nothing | {2: ("B", ["signed_file"]), 5: ("1", ["renewal"])}
    assert admin.get(NOORD).json()["incomplete_annexes"] == [1, 3, 4, 6, 7, 8]
    row = table_rows(world.portal("NOORD", "reader").get("/agreements/NOORD/"))[1]
    assert row[1:6] == ["A", "1 Jan 2025", "a.pdf", "", "B, from 1 Jan 2027"]
    admin.patch(NOORD, {"ended_on": "2027-01-01"})
    assert inventory(admin, "2026-12-31")[2] == ("A", [])
    assert inventory(admin, "2027-01-01") == dict.fromkeys(range(1, 9), (None, []))


def test_an_annex_has_a_version_once_and_one_version_a_day(admin):
    url = add_version(admin, 2, "v1", "2025-01-01")
    new = {"dso": "NOORD", "annex": 2, "version": "v2", "in_force_on": "2026-01-01"}
    for change in ({"version": "V1"}, {"in_force_on": "2025-01-01"}, {"annex": 9}, {"dso": "TSO"}):
        assert list(admin.post("/api/v1/annex-versions/", new | change).json()) == list(change)
    assert list(admin.patch(url, {"dso": "ZUID"}).json()) == ["dso"]
    assert admin.get(f"{url}file/").status_code == 404


def test_a_new_version_with_its_file_is_told_to_the_contract_contacts_only(fleet):
    for party, role in (
        ("NOORD", "contract"),
        ("NOORD", "contract_backup"),
        ("NOORD", "billing"),
        ("ZUID", "contract"),
    ):
        add_contact(party, role)
    browser, page = world.portal("TSO", "admin"), "/agreements/NOORD/versions/add/"
    form = {"annex": "7", "version": "2.1", "in_force_on": "2027-02-01"}
    refused = browser.post(page, form | {"attachment": SimpleUploadedFile("a.pdf", b"<html>")})
    assert list(refused.context["form"].errors) == ["attachment"]
    assert browser.post(page, form | {"attachment": pdf("edp.pdf", "signed")}).status_code == 302
    with unscoped():
        sent = list(Outgoing.objects.order_by("address"))
    assert [each.address for each in sent] == ["contract@noord.example", "contract_backup@noord.example"]
    assert sent[0].subject == "Annex 7: Electronic Data Platform (EDP), version 2.1"
    assert "/agreements/NOORD/" in sent[0].body
    (row,) = world.rows(world.api("NOORD"), "annex-versions")
    link = f"/annex-versions/{row['id']}/file/"
    assert world.portal("NOORD", "reader").get(link).content == pdf("edp.pdf", "signed").read()
    assert world.portal("ZUID", "spoc").get(link).status_code == 404


def test_the_pdf_lists_the_versions_of_its_day_with_their_hashes_and_room_for_initials(admin):
    add_version(admin, 2, "old", "2025-01-01")
    add_version(admin, 2, "#new", "2027-01-01", signed="new")
    text = reading.text_of(world.api("NOORD").get(f"{NOORD}pdf/", {"as_of": "2027-01-01"}))
    assert f"#new 1 Jan 2027 {hashlib.sha256(pdf('new.pdf', 'new').read()).hexdigest()[:16]}" in text
    assert (text.count("No version in force"), text.count("Initials"), text.count(" old ")) == (7, 2, 0)


def test_verify_finds_an_altered_signed_file_and_a_missing_document(admin, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    version = add_version(admin, 2, "A", "2025-01-01", signed="a")
    add_installation(admin, "101", "diagram")
    assert list(damaged_files()) == []
    signed, document = admin.get(version).json()["sha256"], world.rows(admin, "recompression-documents")[0]["sha256"]
    (tmp_path / signed[:2] / signed).write_bytes(b"other")
    default_storage.delete(f"{document[:2]}/{document}")
    assert list(damaged_files()) == [
        "The signed file of annex 2, version A, of NOORD is missing or altered.",
        "The recompression document diagram.pdf of station 101 is missing or altered.",
    ]
    assert admin.get(f"{version}file/").status_code == 400


def test_sending_the_same_signed_file_again_restores_it_if_it_was_lost(fleet, settings, tmp_path):
    admin = world.api("TSO", "admin")
    settings.MEDIA_ROOT = tmp_path / "lost"
    version = add_version(admin, 2, "1", "2025-01-01", signed="annex")
    settings.MEDIA_ROOT = tmp_path / "empty"
    assert (
        admin.put(f"{version}file/", {"attachment": pdf("annex.pdf", "annex")}, format="multipart").status_code == 200
    )
    assert admin.get(f"{version}file/").getvalue() == pdf("annex.pdf", "annex").read()
