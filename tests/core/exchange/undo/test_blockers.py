"""What builds on an import blocks its undo, and is named."""

from datetime import date

import pytest

from compliance.models import Control, SeriesCheck
from compliance.proposals.models import Proposal
from compliance.undo import other_models
from tests import world
from tests.compliance.statements import sample_rows as statements
from tests.core.exchange.editing import Workbook
from tests.core.exchange.undo.actions import NEW_STATION, SWAP, ask, blockers, load, state, station, undo, write
from tests.stations.actions import meter, placement
from tests.sweeps.leaks import of_zuid

COST = {"costs": "station,date,kind,amount,paid_by\n101,2026-03-01,revision,90,dso"}
CHECK = {"date": "2026-12-01", "line_a": "1", "volume_a": "8000", "line_b": "2", "volume_b": "8010"}
REVISION = {"controls": "serial,date,kind\nN-1,2026-01-01,revision"}


def edited(client, sheet, which, **cells):
    (book := Workbook.of(client)).row(sheet, **which).update(cells)
    return load(bytes(book), name="edited.xlsx")


def test_a_later_change_to_a_value_that_it_set_blocks_until_it_is_taken_back(fleet):
    file = load(station("102", name="Marloie"))
    write("patch", "stations/102", name="Marche")
    assert blockers(file) == {("Changed", "station"): ["102 Marche"]}
    write("patch", "stations/102", name="Marloie")
    undo(file)


def test_a_later_value_that_contradicts_the_earlier_one_blocks(fleet):
    write("patch", "stations/102", pressure_max="4")
    file = load(station("102", pressure_max=15))
    write("patch", "stations/102", pressure_min="8")
    assert blockers(file) == {("Changed", "station"): ["102 Aye"]}
    write("patch", "stations/102", pressure_min="3")
    undo(file)


def test_the_other_reading_of_a_series_check_is_not_an_unrelated_field(admin):
    file = edited(admin, "series_checks", {"station": "101"}, volume_b=8020)
    write("patch", f"series-checks/{world.find(SeriesCheck, reference='SC-1').pk}", volume_a="8100")
    assert blockers(file) == {("Changed", "seriescheck"): ["101 · 2026-02-01"]}


def test_a_spare_that_went_to_another_stock_has_changed(fleet):
    file = load({"spares": "serial,dso\nS-1,NOORD"})
    write("patch", f"spares/{meter('S-1')}", dso="ZUID")
    assert blockers(file) == {("Changed", "meter"): ["S-1"]}


def test_a_user_of_a_party_that_it_added_blocks(fleet):
    file = load({"parties": "code,name,role\nOOST,Net Oost,dso"})
    world.user("OOST")
    assert list(blockers(file)["Refers", "user"]) == [str(world.user("OOST"))]


def test_a_swap_that_relies_on_its_removal_date_blocks(fleet):
    file = load({"meters": "station,line,serial,installed_on,removed_on\n102,1,N-3,2000-06-01,2026-01-01"})
    write("post", "meters", station="102", line="1", serial="N-SPARE", installed_on="2026-02-01")
    assert blockers(file) == {("Relies", "placement"): ["102 · 1 · N-SPARE"]}


def test_a_check_of_a_spare_that_it_placed_blocks(fleet):
    rows = "101,1,N-1,2015-03-01,2026-06-01\n101,1,N-SPARE,2026-06-01,"
    file = load({"meters": f"station,line,serial,installed_on,removed_on\n{rows}"})
    write("post", "series-checks", **CHECK | {"station": "101", "date": "2026-05-01"})
    write("post", "series-checks", **CHECK, station="101")
    assert blockers(file) == {("Relies", "seriescheck"): ["101 · 2026-12-01"]}


def test_a_control_that_needs_its_technique_blocks(fleet):
    file = load({"techniques": "technique,accuracy,dso\nclamp-on,1,NOORD"})
    for serial, technique in (("N-1", "clamp-on"), ("N-2", "spin test")):
        write("post", "controls", serial=serial, date="2026-10-01", kind="in_service_check", technique=technique)
    assert blockers(file) == {("Relies", "control"): ["N-1 · 2026-10-01"]}


def test_the_work_of_a_dso_that_got_the_station_through_it_blocks(fleet):
    file = load({"changes": "station,from,dso\n102,2026-01-01,ZUID"})
    write("post", "costs", "ZUID", station="102", date="2026-07-01", kind="revision", amount="9", paid_by="dso")
    write("post", "controls", "ZUID", serial="N-3", date="2026-07-01", kind="revision")
    assert blockers(file) == {("Relies", "cost"): ["102 · 2026-07-01"], ("Relies", "control"): ["N-3 · 2026-07-01"]}


def test_a_proposal_to_change_what_it_set_blocks(fleet):
    file = load({"volumes": "station,year,volume\n102,2024,5"})
    volume = world.rows(world.api("NOORD"), "volumes", station="102", year=2024)[0]["id"]
    write("patch", f"volumes/{volume}", "NOORD", volume=6)
    write("patch", "stations/102", "NOORD", series=True)
    assert blockers(file) == {("Relies", "proposal"): ["102 · 2024"]}


def test_an_earlier_value_that_names_a_removed_meter_cannot_come_back(admin):
    book, wrong = Workbook.of(admin), meter("N-3")
    book.row("meters", serial="N-3")["serial"] = "N-SPARE"
    file = load(bytes(book), name="edited.xlsx", answer=["another"])
    assert world.api("TSO").delete(f"/api/v1/spares/{wrong}/?reason=Typo").status_code == 204
    assert blockers(file) == {("Referred", "placement"): ["102 · 1 · N-SPARE"]}


@pytest.mark.parametrize(
    ("model", "act"),
    [
        ("answer", lambda pk: write("post", "answers", "NOORD", control=pk, state="acknowledged")),
        ("report", lambda pk: write("post", f"controls/{pk}/issue", "TSO")),
    ],
)
def test_an_answer_or_a_signature_blocks_for_a_new_record_and_for_a_changed_one(admin, model, act):
    adding = load(REVISION)
    changing = edited(admin, "controls", {"serial": "N-3"}, date=date(2011, 6, 1))
    for serial in ("N-1", "N-3"):
        act(world.find(Control, meter__serial=serial).pk)
    assert ("Refers", model) in blockers(adding)
    assert list(blockers(changing)) == [("Answered", model)]


def test_the_tsos_confirmation_blocks_a_dsos_undo_without_naming_the_person(fleet):
    file = load(station("102", regulation_owner="dso"), "NOORD")
    write("post", f"proposals/{world.find(Proposal).pk}/confirm", "TSO")
    assert list(blockers(file, "NOORD")) == [("Changed", "proposal")]
    assert ask(file, "NOORD").json()["blockers"][0]["examples"][0]["by"] == "Transgas"


@pytest.mark.parametrize("tables", [COST, {"changes": "station,from,metering_owner\n101,2026-01-01,tso"}])
def test_a_statement_that_was_approved_with_its_effect_blocks(fleet, tables):
    file = load(tables)
    checksum = world.api("TSO").get("/api/v1/cost-statements/NOORD/2026/").json()["checksum"]
    write("post", "cost-statements/NOORD/2026/approve", "TSO", checksum=checksum)
    assert blockers(file) == {("Answered", "approval"): ["NOORD · 2026"]}
    write("post", "cost-statements/NOORD/2026/approve", "NOORD", checksum=checksum)
    assert blockers(file) == {("Answered", "lockedstatement"): ["NOORD · 2026"]}


def test_a_statement_that_was_locked_before_the_import_or_without_it_does_not_block(fleet):
    statements.give_rows("NOORD")
    file = load(COST)
    statements.give_rows("ZUID")
    undo(file)


def test_a_dso_is_not_shown_another_dsos_record_that_blocks(fleet):
    file = load(station("103", gos="Shared"), "NOORD")
    write("post", "changes", station="90201", gos="Shared", **{"from": "2026-01-01"})
    assert blockers(file, "NOORD") == {}
    for answer in (ask(file, "NOORD"), world.portal("NOORD").get(f"/files/{file}/undo/")):
        assert "A record that only the TSO can see depends on this." in answer.text
        assert not of_zuid(answer)


def test_a_dso_is_not_shown_the_name_of_the_tsos_later_file(fleet):
    file = load(NEW_STATION, "NOORD")
    load({"volumes": "station,year,volume\n103,2025,5"}, name="zuid-and-noord.zip")
    (example,) = ask(file, "NOORD").json()["blockers"][0]["examples"]
    assert (example["label"], example["by"], example["file"], example["file_id"]) == (
        "103 · 2025",
        "Transgas",
        None,
        None,
    )


def test_a_model_without_rules_of_its_own_is_undone_with_caution(fleet, monkeypatch):
    file = load({"spares": "serial,dso,make\nN-SPARE,NOORD,Turbinex"})
    write("post", "controls", serial="N-SPARE", date="2026-10-01", kind="revision")
    assert ask(file, "TSO", dry_run=True).json()["possible"]
    monkeypatch.setattr(other_models, "WITH_OWN_RULES", set())
    assert ask(file, "TSO").status_code == 403
    assert blockers(file) == {("Relies", "control"): ["N-SPARE · 2026-10-01"]}


def test_blockers_are_counted_and_five_are_named(fleet):
    file = load(NEW_STATION)
    load({"volumes": "station,year,volume\n" + "\n".join(f"103,{year},5" for year in range(2010, 2018))})
    (group,) = ask(file).json()["blockers"]
    assert (group["count"], len(group["examples"])) == (8, 5)


def test_a_later_swap_of_a_meter_whose_placement_date_it_corrected_is_kept(admin):
    file = edited(admin, "meters", {"serial": "N-3"}, installed_on=date(2001, 6, 1))
    write("post", "swaps", station="102", line="1", serial="N-8", installed_on="2026-01-01")
    undo(file)
    row = world.api("TSO").get(f"/api/v1/meters/{placement('N-3')}/").json()
    assert (row["installed_on"], row["removed_on"]) == ("2000-06-01", "2026-01-01")


@pytest.mark.parametrize(
    "rival",
    [
        lambda: write("post", "controls", serial="N-8", date="2026-10-01", kind="revision"),
        lambda: write("patch", f"meters/{placement('N-3')}", removed_on="2025-12-01"),
    ],
)
def test_a_write_between_the_checks_and_the_commit_is_not_lost(fleet, overtaken, rival):
    file, program, after_rival = load(SWAP), world.api("TSO", "admin"), []
    answer = overtaken(
        lambda: program.post(f"/api/v1/files/{file}/undo/"), lambda: after_rival.append((rival(), state()))
    )
    assert (answer.status_code, state()) == (409, after_rival[0][1])
