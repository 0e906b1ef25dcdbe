"""After an undo, the register is as it was before the load."""

import json
import zlib
from datetime import date
from random import Random

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from compliance.models import Acceptance, Control, Cost
from compliance.proposals.models import Proposal
from core.exchange.models import InboxFile, JournalPart
from core.exchange.undo import journal
from core.notifications.models import Outgoing
from core.parties.models import Party
from core.scope import SYSTEM, unscoped
from core.writing import Batch
from metering.models import Point
from stations.models import Station, Volume
from tests import world
from tests.contacts.sample_rows import add_contact
from tests.core.exchange.editing import Workbook
from tests.core.exchange.undo.actions import (
    NEW_STATION,
    SWAP,
    ask,
    blockers,
    load,
    state,
    station,
    status,
    undo,
    write,
)
from tests.stations.actions import due

HOURS = b"station;node;line;start;value;unit\n103;7103;1;2026-11-10T06:00+01:00;700;Nm3"


def mails():
    return list(Outgoing._base_manager.order_by("pk").values_list("party__code", "subject", "state"))


def test_a_first_import_goes_with_its_parties_but_for_a_tso_that_has_users(empty):
    file = world.load(world.FLEET).pk
    write("patch", "parties/TSO", name="Transgas nv")
    assert undo(file)["notes"] == ["The TSO stays in the register, because it has users."]
    left = {label for label, rows in state().items() if rows and label != "export"}
    assert (left, world.find(Party).name) == ({"parties.Party"}, "Transgas nv")
    world.load(world.FLEET)
    assert due("102") == {"N-3": "2025-06-01"}


def test_a_swap_is_taken_back_with_its_due_date_and_the_file_loads_again(fleet):
    before, file = state(), load(SWAP)
    assert due("102") == {"N-8": "2041-01-01"}
    undo(file)
    assert (state(), due("102")) == (before, {"N-3": "2025-06-01"})
    load(SWAP)
    assert due("102") == {"N-8": "2041-01-01"}


@pytest.mark.slow
def test_an_export_that_renamed_and_swapped_names_is_taken_back(admin):
    before, book = state(), Workbook.of(admin)
    book.replace({"101": "102", "102": "101", "N-1": "N-2", "N-2": "N-1", "NOORD": "NN", "Noord 1": "Noord 2"})
    book.row("meters", serial="ZUID-1")["line"] = "A"
    file = load(bytes(book), name="edited.xlsx", answer=["same"])
    assert world.find(Station, code="102").name == "Chênée"
    undo(file)
    assert state() == before


def test_a_name_comes_back_although_the_import_gave_it_to_a_new_record(admin):
    before, book = state(), Workbook.of(admin)
    book.row("spares", serial="N-SPARE")["serial"] = "N-9"
    renaming = load(bytes(book), name="edited.xlsx")
    adding = load({"spares": "serial,dso\nn-spare,NOORD"})
    assert blockers(renaming) == {("Has", "meter"): ["n-spare"]}
    undo(adding)
    undo(renaming)
    assert state() == before


def test_undoing_the_later_import_makes_the_earlier_one_undoable_again(fleet):
    before, first = state(), load(NEW_STATION)
    second = load(station("103", name="Bure II") | {"volumes": "station,year,volume\n103,2025,5"}, name="second.zip")
    assert blockers(first) == {("Changed", "station"): ["103 Bure II"], ("Refers", "volume"): ["103 · 2025"]}
    example = ask(first).json()["blockers"][0]["examples"][0]
    assert (example["file"], example["file_id"], example["changed"]) == ("second.zip", second, ["name"])
    assert (example["by"], example["url"]) == ("Tso admin (Transgas)", "/stations/103/")
    undo(second)
    undo(first)
    assert state() == before


def test_a_later_change_to_another_field_is_kept_and_can_still_be_searched_for(fleet):
    file = load(station("102", name="Marloie"))
    write("patch", "stations/102", node="K77")
    undo(file)
    found = [[row["name"] for row in world.rows(world.api("TSO"), "stations", q=q)] for q in ("k77", "aye", "marloie")]
    assert found == [["Aye"], ["Aye"], []]


def test_what_was_put_back_or_removed_by_hand_does_not_block(fleet):
    before, file = state(), load(station("102", name="Marloie") | {"volumes": "station,year,volume\n102,2024,5"})
    write("patch", "stations/102", name="Aye")
    write("delete", f"volumes/{world.find(Volume, year=2024).pk}")
    assert undo(file)["records"] == []
    assert state() == before


def test_a_moved_station_returns_with_its_meters_costs_and_gos(fleet):
    before = state()
    file = load({"changes": "station,from,dso,gos\n101,2026-01-01,ZUID,Zuid 2"})
    assert world.find(Cost, reference="INV-1").dso_id == world.user("ZUID").party_id
    undo(file)
    assert state() == before


def test_a_dsos_declared_checks_and_proposals_go_and_the_proposal_that_they_replaced_waits_again(fleet):
    add_contact("TSO", "contract")
    write("patch", "stations/101", "NOORD", regulation_owner="dso")
    before, earlier = state(), world.find(Proposal).pk
    checks = "station,date,line_a,volume_a,line_b,volume_b\n101,2026-03-01,1,8000,2,8300"
    file = load(station("101", regulation_owner="tso") | {"series_checks": checks}, "NOORD")
    assert (world.find(Proposal, pk=earlier).state, len(world.rows(world.api("TSO"), "cases"))) == ("replaced", 1)
    undo(file, "NOORD")
    assert state() == before
    assert "Failed checks and controls removed: 1." in Outgoing._base_manager.latest("pk").body


def test_a_record_that_was_acknowledged_before_the_import_is_so_again(admin):
    control = world.find(Control, bench="Flow lab").pk
    write("post", "answers", "NOORD", control=control, state="acknowledged")
    before, book = state(), Workbook.of(admin)
    book.row("controls", serial="N-3")["date"] = date(2011, 6, 1)
    file = load(bytes(book), name="edited.xlsx")
    assert world.find(Acceptance, control=control).state == "waiting"
    undo(file)
    assert (state(), world.find(Acceptance, control=control).state) == (before, "acknowledged")


def test_waiting_mail_of_the_load_is_withdrawn_and_only_the_dso_concerned_is_told(fleet):
    for party in ("NOORD", "ZUID"):
        add_contact(party, "contract")
    write("patch", "stations/102", regulation_owner="dso")
    undo(load(station("101", regulation_owner="dso"), name="zuid-and-noord.zip"))
    assert mails() == [
        ("NOORD", "Changes at your stations", "waiting"),
        ("NOORD", "Changes at your stations", "withdrawn"),
        ("NOORD", "An import is undone", "waiting"),
    ]
    assert "zuid" not in Outgoing._base_manager.latest("pk").body


def test_a_point_that_the_import_linked_waits_again_and_one_that_came_later_blocks(fleet):
    load(HOURS, name="hours.csv")
    file = load(NEW_STATION)
    assert world.find(Point).line_id
    undo(file)
    assert (world.find(Point).is_waiting, world.find(Point).by_hand) == (True, False)
    file = load(NEW_STATION)
    load(HOURS.replace(b"7103;1", b"7103;"), name="total.csv")
    assert [len(labels) for (_cause, model), labels in blockers(file).items() if model == "point"] == [1]


def test_each_record_gets_an_audit_entry_and_the_file_says_who_undid_it(fleet):
    file = load(station("102", name="Marloie") | SWAP, "TSO", name="wrong.zip")
    undo(file, "TSO", "spoc")
    tso = world.api("TSO")
    entries = [each for each in world.rows(tso, "audit") if "undo" in each["changes"].get("cause", ())]
    assert {(each["file"], each["user"]) for each in entries} == {("wrong.zip", "Tso spoc")}
    assert sorted((each["action"], each["label"]) for each in entries) == [
        ("change", "102"),
        ("change", "102 · 1 · N-3"),
        ("change", "wrong.zip"),
        ("delete", "102 · 1 · N-8"),
        ("delete", "N-8"),
    ]
    shown = tso.get(f"/api/v1/files/{file}/").json()
    assert (shown["status"], shown["undone_by"], shown["undone_at"][:10]) == ("undone", "Tso spoc", "2026-12-25")
    assert "Import undone" in world.portal("NOORD").get("/audit/").text


def test_a_row_that_a_load_deleted_comes_back_with_its_id(fleet):
    before, file = state(), world.find(InboxFile, pk=load(station("102", name="Marloie")))
    undo(file.pk)
    with unscoped():
        (batch := Batch(SYSTEM, file.name)).delete(Volume.objects.get(station__code="102"))
        journal.keep(file, journal.commit_load("register", batch))
        InboxFile.objects.filter(pk=file.pk).update(status="loaded")
    undo(file.pk)
    assert state() == before


def test_a_field_that_was_added_since_the_load_blocks_only_once_it_is_filled(fleet):
    before, file = state(), load(NEW_STATION)
    part = JournalPart._base_manager.get(journal__file=file, subject_type="stations.station")
    content = json.loads(zlib.decompress(part.packed))
    content["fields"][content["fields"].index("sector")] = "dropped_since"
    part.packed = zlib.compress(json.dumps(content).encode())
    part.save()
    write("patch", "stations/103", sector="North")
    assert blockers(file) == {("Changed", "station"): ["103 Bure"]}
    write("patch", "stations/103", sector="")
    undo(file)
    assert state() == before


def test_custom_fields_and_their_values_are_taken_back_unless_a_later_value_needs_them(fleet):
    def key(choices):
        return {"fields": f"name,of,type,choices\nKey,station,choice,{choices}"}

    before, first = state(), load(key("Safe") | station("102", Key="Safe", external_id="A-1"), "NOORD")
    between = state()
    book = Workbook.of(world.portal("NOORD"))
    book.row("fields", name="Key")["choices"] = "Safe\nDesk"
    book.row("stations", station="102").update(Key="Desk", external_id="A-2")
    book.row("stations", station="101")["external_id"] = "A-1"
    second = load(bytes(book), "NOORD", name="edited.xlsx")
    write("patch", "stations/101", "NOORD", custom_fields={"Key": "Desk"})
    assert blockers(second, "NOORD") == {("Relies", "customvalue"): ["101 · Key"]}
    write("patch", "stations/101", "NOORD", custom_fields={"Key": None})
    undo(second, "NOORD")
    assert state()["export"]["stations"] == between["export"]["stations"]
    undo(first, "NOORD")
    assert state() == before


def random_file(rng, book, number):
    """Edit an export here and there. Many of these files are refused, or ask questions."""
    new, day = f"X{number}", date(2026, rng.randint(7, 11), rng.randint(1, 28))
    code = rng.choice(book["stations"])["station"]
    standing = rng.choice([row for row in book["meters"] if not row["removed_on"]])

    def swap():
        incoming = rng.choice([new, *(row["serial"] for row in book["spares"])])
        book["meters"].append({name: standing[name] for name in ("station", "line")})
        book["meters"][-1] |= {"serial": incoming, "installed_on": day}
        standing["removed_on"] = day

    def transpose(sheet, column):
        first, second = rng.sample(sorted({row[column] for row in book[sheet]}), 2)
        book.replace({first: second, second: first})

    edits = [
        swap,
        lambda: transpose("meters", "serial"),
        lambda: transpose("stations", "station"),
        lambda: book["stations"].append({"station": f"7{number}", "dso": f"DSO {number}", "series": "no", "gos": new}),
        lambda: book["changes"].append({"station": code, "from": day, "dso": rng.choice(["NOORD", "ZUID"])}),
        lambda: book["controls"].append(
            {"serial": standing["serial"], "date": day, "kind": "revision", "outcome": rng.choice(["pass", "fail"])}
        ),
        lambda: book["costs"].append({"station": code, "date": day, "kind": "revision", "amount": 9, "paid_by": "dso"}),
        lambda: rng.choice(book["stations"]).update(name=new, gos=rng.choice([new, None]), gos_ean=None),
        lambda: rng.choice(book["series_checks"]).update(volume_b=rng.choice([8005, 8400])),
        lambda: rng.choice(book["controls"]).update(accredited="no", bench=new),
        lambda: rng.choice(book["costs"]).update(amount=number + 1),
        lambda: rng.choice(book["techniques"]).update(accuracy=rng.choice([0.5, 2])),
        lambda: rng.choice(book["volumes"]).update(volume=number),
        lambda: standing.update(make=new, year_built=1990 + number),
    ]
    for edit in rng.sample(edits, 4):
        edit()
    return bytes(book)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_any_series_of_loads_is_undone_from_the_last_to_the_first(admin, seed):
    rng, program, loaded = Random(seed), world.api("TSO", "admin"), []
    for number in range(6):
        before, upload = state(), SimpleUploadedFile("e.xlsx", random_file(rng, Workbook.of(admin), number))
        file = program.post(
            "/api/v1/files/", {"file": upload, "answer": ["same", "another"]}, format="multipart"
        ).json()
        if file["status"] == "loaded":
            assert state() != before
            loaded.append((file["id"], before))
    assert len(loaded) >= 3
    for file, before in reversed(loaded):
        undo(file)
        assert (state(), status(file)) == (before, "undone")
