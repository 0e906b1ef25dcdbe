"""The watched folders."""

import os
import re

import pytest
from django.urls import reverse

from core.exchange import folders, originals
from core.exchange.background import run_waiting_jobs
from core.exchange.models import InboxFile
from core.parties.models import Party
from core.scope import Viewer
from formats.tables import limits
from tests import world
from tests.core.exchange.bulk_files import SOUND, raising
from tests.core.exchange.inbox import answer, press


@pytest.fixture
def inbox(fleet, numbers, settings, tmp_path):
    """NOORD's. A file is settled at once, wherever the tests' clock stands."""
    settings.PARTY_FOLDERS, settings.SETTLE_SECONDS = tmp_path / "parties", float("-inf")
    folders.collect()
    return tmp_path / "parties/NOORD/inbox"


def outcomes():
    folders.collect()
    run_waiting_jobs()
    return {row["name"]: row["status"] for row in world.rows(world.api("NOORD"), "files", channel="folder")}


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_files_are_loaded_as_an_engineer_of_the_party_and_say_how_they_came(inbox, numbers):
    files = {
        "a.txt": SOUND,
        "b.txt": SOUND,
        "own.csv": b"station,dso,series\n7,NOORD,no\n",
        "proposal.csv": b"station,year,volume\n101,2024,1\n",
        "other.csv": b"station,year,volume\n90201,2024,1\n",
        "contacts.csv": b"party,role,name,email\nNOORD,metering,An,an@noord.example\n",
    }
    for name, data in files.items():
        (inbox / name).write_bytes(data)
    assert outcomes() == dict(zip(files, ("loaded", "unchanged", "loaded", *["refused"] * 3), strict=True))
    party = world.find(Party, code="NOORD").pk
    assert (names(inbox), numbers.published) == ([], [(Viewer(None, party, party, "engineer", "folder"), [1, 2])])
    assert numbers.followed == [1]
    tso, noord = world.api("TSO"), world.portal("NOORD")
    assert (tso.get("/api/v1/stations/7/").status_code, world.rows(tso, "volumes", year=2024)) == (200, [])
    assert [row["channel"] for row in world.rows(tso, "audit", q="own.csv")] == ["folder", "folder"]
    assert ">Watched folder</td>" in noord.get(reverse("files")).text

    def unseen(party):
        names = sorted(row["name"] for row in world.rows(world.api(party), "files", status="refused", channel="folder"))
        told = re.findall(r"Refused files from the watched folder: (\d+)", world.portal(party).get("/").text)
        assert told == ([str(len(names))] if names else [])
        return names

    assert (unseen("NOORD"), unseen("ZUID")) == (["contacts.csv", "other.csv", "proposal.csv"], [])
    proposal = world.find(InboxFile, name="proposal.csv")
    assert "only a person" in str(proposal.report)
    assert [press(noord, proposal, action).status for action in ("again", "load")] == ["previewed", "loaded"]
    press(noord, world.find(InboxFile, name="other.csv"), "discard")
    assert unseen("NOORD") == ["contacts.csv"]


def test_only_plain_files_that_have_stopped_changing_are_taken(inbox, settings, tmp_path, clock, monkeypatch):
    settings.SETTLE_SECONDS = 15
    for name in (".hidden", "a.txt.filepart", "A.TMP", "a.txt"):
        (inbox / name).write_bytes(SOUND)
    (outside := tmp_path / "outside").write_bytes(SOUND)
    (inbox / "soft").symlink_to(outside)
    (inbox / "hard").hardlink_to(outside)
    (inbox / "folder").mkdir()
    os.mkfifo(inbox / "pipe")
    (zuid := tmp_path / "parties/ZUID/inbox").rmdir()
    zuid.symlink_to(inbox)
    os.utime(inbox / "a.txt", (0, 0))
    before, changed = names(inbox), (inbox / "a.txt").stat().st_ctime
    clock.move_to(changed + 10)
    assert outcomes() == {}
    clock.move_to(changed + 20)
    with monkeypatch.context() as patch:
        patch.setattr(folders, "_read", lambda *_: (inbox / "a.txt").write_bytes(b"NUMBERS\n1\n2\n3\nEND") and SOUND)
        assert outcomes() == {}
    assert (outcomes(), {*before} - {*names(inbox)}) == ({"a.txt": "loaded"}, {"a.txt"})
    assert world.rows(world.api("ZUID"), "files") == []


def test_a_file_stays_until_it_is_stored_and_is_taken_once(inbox, monkeypatch):
    (inbox / "a.txt").write_bytes(SOUND)
    with monkeypatch.context() as patch:
        patch.setattr(originals, "store", raising(OSError("The disk is full")))
        assert (outcomes(), names(inbox)) == ({}, ["a.txt"])
    keep = originals.store

    def after_another_worker(data):
        monkeypatch.setattr(originals, "store", keep)
        with monkeypatch.context() as patch:
            patch.setattr(folders, "_clear_away", lambda *_: None)  # it dies there
            folders.collect()
        return keep(data)

    monkeypatch.setattr(originals, "store", after_another_worker)
    folders.collect()
    assert names(inbox) == ["a.txt"]
    assert (outcomes(), names(inbox), len(world.rows(world.api("NOORD"), "files"))) == ({"a.txt": "loaded"}, [], 1)


def test_an_oversized_file_is_set_aside_and_listed_as_refused(inbox, monkeypatch):
    monkeypatch.setattr(limits, "BULK_BYTES", 5)
    (inbox / os.fsdecode(b"caf\xe9.txt")).write_bytes(SOUND)
    assert (outcomes(), names(inbox)) == ({"café.txt": "refused"}, [])
    assert [path.read_bytes() for path in (inbox.parent / "set-aside").iterdir()] == [SOUND]
    noord, file = world.portal("NOORD"), world.find(InboxFile, name="café.txt")
    assert "larger than the limit" in noord.get(reverse("file", args=[file.pk])).text
    assert noord.get(reverse("file-original", args=[file.pk])).status_code == 404
    assert (press(noord, file, "again").status, list(originals.damaged())) == ("refused", [])


def test_a_code_is_one_name_within_the_folder(settings):
    codes = ("..", ".", "../NOORD", "/etc", "a\\b", "%2E.", "Net Noord", "NOORD")
    found = {folders.folder_of(Party(code=code)).resolve() for code in codes}
    assert (len(found), {each.parent for each in found}) == (len(codes), {settings.PARTY_FOLDERS.resolve()})


def test_after_an_upgrade_the_rest_of_a_file_is_loaded(inbox, numbers):
    for name in ("first.txt", "again.txt", "upgraded.txt"):
        if name == "upgraded.txt":
            numbers.upgrade()
        (inbox / name).write_bytes(b"NUMBERS\n5\n1.000\nEND")
        outcome = outcomes()
    assert outcome == {"first.txt": "loaded", "again.txt": "unchanged", "upgraded.txt": "loaded"}


def test_a_file_with_a_question_waits_for_a_person_who_is_told(inbox):
    (inbox / "costs.csv").write_text("station,date,kind,amount,paid_by\n102,2026-03-01,revision,900,dso\n")
    outcomes()
    (inbox / "later.csv").write_text("station,date,kind,amount,paid_by\n102,2026-03-11,revision,900,dso\n")
    assert outcomes()["later.csv"] == "waiting"
    noord, told = world.portal("NOORD"), "Files that wait for an answer: 1"
    assert (told in noord.get("/").text, told in world.portal("ZUID").get("/").text) == (True, False)
    file = answer(noord, world.find(InboxFile, name="later.csv"), "same")
    assert press(noord, file, "load").status == "loaded"
    assert [row["date"] for row in world.rows(world.api("NOORD"), "costs", station="102")] == ["2026-03-11"]
    assert told not in noord.get("/").text
