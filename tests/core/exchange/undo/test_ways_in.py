"""Who undoes which file, through the page, the API and the worker."""

import pytest

from accounts.models import User
from accounts.people.services import removal
from contacts.models import Contact
from core.exchange import jobs, weight
from core.exchange.background import run_waiting_jobs
from core.exchange.models import Journal, JournalPart
from core.scope import acting_as
from core.writing import commit
from tests import pages, world
from tests.contacts.sample_rows import add_contact
from tests.core.exchange.inbox import send
from tests.core.exchange.undo.actions import NEW_STATION, SWAP, ask, blockers, load, state, station, status, undo, write
from tests.core.exchange.undo.test_restoring import HOURS

SHEET = b"role,name,email,mobile\nmetering,Noord metering,new@noord.example,\nbilling,Zoe Noel,zoe@noord.example,"


def file_page(client, file):
    return pages.text_of(client.get(f"/files/{file}/"))


def test_the_page_shows_what_goes_and_the_due_dates_before_anything_changes(noord):
    before, file = state(), load(SWAP, "NOORD")
    loaded, address = state(), f"/files/{file}/undo/"
    assert address in pages.links(noord.get(f"/files/{file}/"))
    page = noord.get(address)
    assert ["102 · 1 · N-3", "Removed on", "1 Jan 2026", ""] in pages.table_rows(page, "Placements")
    assert pages.table_rows(page, "Effect")[0][2:5] == ["N-3", "1 Jan 2041", "1 Jun 2025"]
    assert ("What goes: N-8" in pages.text_of(page), state()) == (True, loaded)
    assert "Noord engineer undid this import on 25 Dec 2026" in pages.text_of(noord.post(address, follow=True))
    assert "has been undone already" in pages.text_of(noord.post(address, follow=True))
    assert (state(), address in pages.links(noord.get(f"/files/{file}/"))) == (before, False)


def test_the_page_of_a_blocked_undo_links_to_what_blocks_and_has_no_button(tso):
    file = load(NEW_STATION)
    later = load({"volumes": "station,year,volume\n103,2025,5"}, name="volumes.zip")
    page = tso.post(f"/files/{file}/undo/")
    assert (page.status_code, status(file), "button primary" in page.text) == (409, "loaded", False)
    assert {"/stations/103/", f"/files/{later}/"} <= pages.links(page)


@pytest.mark.parametrize(("query", "payload"), [("?dry_run=true", {}), ("", {"dry_run": True})])
def test_a_dry_run_gives_the_effect_and_changes_nothing(fleet, query, payload):
    file = load(SWAP)
    loaded, answer = state(), world.api("TSO").post(f"/api/v1/files/{file}/undo/{query}", payload).json()
    assert (answer["possible"], answer["status"], status(file), state()) == (True, "loaded", "loaded", loaded)
    assert [(row["station"], row["before"], row["after"]) for row in answer["stations"]] == [("102", "ok", "overdue")]


def test_only_the_party_that_loaded_a_file_undoes_it_and_the_admin_one_from_the_command_line(fleet):
    own, typed = load(NEW_STATION, "NOORD"), world.load(station("102", name="Marloie")).pk
    others = [("NOORD", "reader"), ("ZUID", "spoc"), ("TSO", "admin")]
    assert [ask(own, *who).status_code for who in others] == [403, 404, 403]
    assert [ask(typed, *who).status_code for who in (("TSO", "spoc"), ("NOORD", "spoc"))] == [403, 404]
    assert ["Undo this import" in file_page(world.portal(*who), own) for who in others] == [False] * 3
    undo(own, "NOORD", "spoc")
    undo(typed)
    assert ask(typed).status_code == 409


@pytest.mark.parametrize(
    "tables",
    [
        {"parties": "code,name,role\nOOST,Net Oost,dso"},
        {"changes": "station,from,dso\n102,2026-01-01,ZUID"},
        {"techniques": "technique,accuracy,dso,dso_recognised_on\nclamp-on,1,NOORD,2020-01-01"},
    ],
)
def test_what_only_the_admin_may_load_only_the_admin_undoes(fleet, tables):
    file = load(tables)
    assert ask(file, "TSO", "spoc").status_code == 403
    undo(file)


def test_a_dso_does_not_undo_its_file_once_the_station_has_left_it(fleet):
    file = load(station("102", name="Marloie"), "NOORD")
    write("post", "changes", station="102", dso="ZUID", **{"from": "2026-01-01"})
    assert (ask(file, "NOORD").status_code, ask(file, "NOORD", dry_run=True).status_code) == (403, 403)


def test_a_file_that_cannot_be_undone_says_why(tso):
    hours, earlier = load(HOURS, name="hours.csv"), load(NEW_STATION)
    Journal._base_manager.filter(file=earlier).delete()
    assert "set that point aside" in file_page(tso, hours)
    assert "it was loaded before citygate kept" in file_page(tso, earlier)
    for file in (hours, earlier, send(tso, SWAP).pk):
        assert (ask(file).status_code, "Undo this import" in file_page(tso, file)) == (409, False)


def test_a_spoc_undoes_a_contact_sheet_until_it_is_confirmed(fleet):
    add_contact("NOORD", "metering")
    before, file = state(), load(SHEET, "NOORD", "spoc", name="sheet.csv")
    assert ask(file, "NOORD").status_code == 403
    undo(file, "NOORD", "spoc")
    assert state() == before
    file = load(SHEET, "NOORD", "spoc", name="sheet.csv")
    write("post", "contact-sheets/NOORD/confirm", "NOORD", "spoc")
    assert blockers(file, "NOORD", "spoc") == {("Answered", "sheet"): ["Net Noord"]}


def test_no_journal_keeps_or_brings_back_a_removed_persons_details(fleet):
    leaver = world.user("NOORD")
    add_contact("NOORD", "metering", name=leaver.name, email=leaver.email)
    sheet = f"role,name,email\nmetering,{leaver.name},other@noord.example".encode()
    file, unrelated = (load(each, "NOORD", "spoc", name="sheet.csv") for each in (sheet, SHEET))
    with acting_as(world.user("NOORD", "spoc").viewer()):
        commit(removal.remove, leaver)
    assert not JournalPart._base_manager.filter(journal__file=file).exists()
    assert "a person who has been removed" in ask(file, "NOORD", "spoc").json()["detail"]
    undo(unrelated, "NOORD", "spoc")
    assert not Contact._base_manager.filter(email=leaver.email).exists()


@pytest.fixture
def heavy(fleet, monkeypatch):
    """A loaded file whose undo is too heavy for a request, with the state before it."""
    world.user("NOORD")
    before, file = state(), load(SWAP, "NOORD")
    monkeypatch.setattr(weight, "ROWS", 2)
    return file, before


def test_a_worker_does_a_heavy_undo_once(heavy, noord):
    file, before = heavy
    for _click in range(2):
        page = noord.post(f"/files/{file}/undo/", follow=True)
    assert (status(file), "is being undone" in page.text) == ("undoing", True)
    run_waiting_jobs()
    assert (status(file), state()) == ("undone", before)
    assert world.rows(world.api("NOORD"), "audit", type="exchange.inboxfile")[0]["changes"]["status"] == [
        "loaded",
        "undone",
    ]


@pytest.mark.parametrize(
    ("meanwhile", "reason"),
    [
        (
            lambda: write("post", "controls", serial="N-8", date="2026-10-01", kind="revision"),
            "later work builds on it",
        ),
        (lambda: User._base_manager.filter(role="engineer").update(role="reader"), "no longer has the right"),
    ],
)
def test_a_worker_checks_again_and_the_file_stays_loaded_with_the_reason(heavy, noord, meanwhile, reason):
    noord.post(f"/files/{heavy[0]}/undo/")
    meanwhile()
    loaded = state()
    run_waiting_jobs()
    assert (status(heavy[0]), state()) == ("loaded", loaded)
    assert reason in file_page(world.portal("NOORD", "spoc"), heavy[0])


def test_the_api_waits_for_the_worker(heavy, monkeypatch):
    monkeypatch.setattr(jobs.time, "sleep", lambda seconds: run_waiting_jobs())
    undo(heavy[0], "NOORD")


def test_the_api_answers_202_if_no_worker_begins(heavy, monkeypatch):
    monkeypatch.setattr(jobs, "SECONDS_TO_BEGIN", 0)
    answer = ask(heavy[0], "NOORD")
    assert (answer.status_code, answer.json()["status"]) == (202, "undoing")


@pytest.mark.slow
def test_of_two_undos_at_once_one_is_made(together):
    before, file = state(), load(SWAP)
    programs = [world.api("TSO"), world.api("TSO", "spoc")]
    assert together(*(lambda each=each: each.post(f"/api/v1/files/{file}/undo/") for each in programs)) == [200, 409]
    assert state() == before
