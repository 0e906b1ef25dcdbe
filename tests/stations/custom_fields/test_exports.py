"""Custom fields in an export that is loaded again."""

import pytest
from django.core.management import call_command

from compliance.register import read_register
from tests import world
from tests.compliance.mappings.pages import Page
from tests.core.exchange.editing import Workbook
from tests.core.exchange.inbox import errors, load, said, send
from tests.core.exchange.test_export import cells, export
from tests.stations.custom_fields.actions import FIELDS, add_field, fill, filled

OF_101 = {"Key": "Safe", "Note": "Mind the dog", "Painted": "2020-05-01"}


def edits(file):
    return [(each["label"], each["changes"]) for each in file.report["edits"]]


@pytest.mark.parametrize("party", ["TSO", "NOORD"])
def test_an_export_is_nothing_new_and_assess_reads_it_without_a_warning(fields, party, tmp_path):
    add_field(noord := world.api("NOORD"), "Key")
    noord.patch("/api/v1/stations/101/", {"ean": None, "custom_fields": {"Key": "unknown"}})  # its EAN is mistyped
    data = bytes(Workbook.of(browser := world.portal(party)))
    for client in (browser, world.portal("TSO")):
        file = send(client, data)
        assert (file.status, said(file)) == ("unchanged", "")
    (path := tmp_path / "export.xlsx").write_bytes(data)
    assert read_register(path).warnings == []


def without_painted(browser, content, name):
    """Load a file whose column “Painted” is no field that the sender knows, and so is asked about."""
    page = Page.of_upload(browser, content, name)
    assert page.chosen("Painted") == "Custom field of the station"
    file = page.fill("Painted", "Skip this column").press("Preview with this mapping").press("Load this file").file
    assert file.status == "loaded"
    return file


@pytest.mark.parametrize("with_table", [True, False])
def test_only_edited_cells_change_whatever_became_of_the_fields(fields, with_table):
    book, program = Workbook.of(browser := world.portal("TSO")), world.api("TSO")
    book.row("stations", station="102")["Key"] = None
    book.row("meters", serial="N-3")["Pulses"] = 4
    if not with_table:
        del book.sheets["fields"]
    fill(program, "101", Key="none")
    program.delete(f"{FIELDS}{fields['Painted']}/?confirm=true")
    program.patch(f"{FIELDS}{fields['Note']}/", {"name": "Old note"})
    add_field(program, "Note")
    add_field(program, "Alarm")
    fill(program, "101", Alarm="Yes", Note="New")
    assert edits(without_painted(browser, bytes(book), "register.xlsx")) == [
        ("102 · Key", {"text": ["Gate, north", None]}),
        ("N-3 · Pulses", {"meter": [None, "N-3"], "field": [None, "Pulses"], "number": [None, "4"]}),
    ]
    assert filled(program, "101") == {"Alarm": "Yes", "Key": "none", "Note": "New", "Old note": "Mind the dog"}


def test_an_edit_follows_its_field_through_a_renaming_and_a_conflict_is_asked_about(fields):
    book, program = Workbook.of(browser := world.portal("TSO")), world.api("TSO")
    book.row("stations", station="101")["Note"] = "Mind the cat"
    program.patch(f"{FIELDS}{fields['Note']}/", {"name": "Pets"})
    fill(program, "101", Pets="Mind the goose")
    assert "Exported: Mind the dog. In this file: Mind the cat." in said(send(browser, bytes(book)))
    load(browser, bytes(book), answers=["file"])
    assert filled(program, "101")["Pets"] == "Mind the cat"


def test_one_file_renames_a_field_adds_a_choice_and_a_field_and_uses_them(fields):
    book = Workbook.of(browser := world.portal("TSO"))
    key = book.row("fields", name="Key")
    book.copy("fields", book.row("fields", name="Note"), name="Alarm")
    key |= {"name": "Keys", "choices": key["choices"] + "\nNeighbour"}
    book.headers["stations"].insert(0, "Alarm")
    book.row("stations", station="101").update(station="111", Key="Neighbour", Alarm="Siren")
    load(browser, bytes(book))
    expected = {"Alarm": "Siren", "Keys": "Neighbour", "Note": "Mind the dog", "Painted": "2020-05-01"}
    assert filled(world.api("TSO"), "111") == expected


def test_a_file_is_held_to_the_same_rights_as_a_form(fields):
    add_field(world.api("NOORD"), "Dog")
    book = Workbook.of(browser := world.portal("TSO"))
    book.row("stations", station="102")["NOORD: Dog"] = "Rex"
    book.row("fields", name="Key")["choices"] = "Safe"
    assert errors(send(browser, bytes(book))) == [("fields", 3, "choices"), ("stations", 3, "NOORD: Dog")]
    tables = {
        "fields": "name,of,type,party\nCat,station,text,TSO",
        "stations": "station,dso,series,Cat\n102,NOORD,no,Tom",
    }
    assert errors(send(world.portal("NOORD"), tables)) == [("fields", 2, "")]


def test_a_dsos_file_adds_its_own_field_and_does_not_reach_one_that_the_tso_keeps(fields):
    stations = "station,dso,series,Note,Key,Painted\n101,NOORD,yes,Ours,none,2001-01-01"
    tables = world.zipped({"fields": "name,of,type\nNote,station,text", "stations": stations})
    without_painted(world.portal("NOORD"), tables, "register.zip")
    assert filled(world.api("TSO"), "101") == OF_101 | {"Key": "none", "NOORD: Note": "Ours"}


@pytest.mark.slow
def test_export_load_into_an_empty_installation_and_export_gives_the_same_data(transactional_db, clock):
    fields = "name,of,type,party,shared\nNote,station,text,TG,\nNote,station,text,NOORD,\nPulses,meter,number,,yes"
    stations = "station,dso,series,NOORD: Note,Note\n101,NOORD,no,Theirs,Ours"
    parties, meters = "code,name,role\nTG,Transgas,tso", "station,line,serial,installed_on,Pulses\n101,1,N-1,,0.125"
    world.load({"parties": parties, "fields": fields, "stations": stations, "meters": meters})
    first = export(world.portal("TG"))
    call_command("flush", interactive=False)
    load(admin := world.portal("TSO", "admin"), first)
    assert cells(export(admin)) == cells(first)
    assert filled(world.api("NOORD"), "N-1") == {"TG: Pulses": "0.125"}
    assert filled(world.api("TG"), "101") == {"Note": "Ours", "NOORD: Note": "Theirs"}
    assert filled(world.api("NOORD"), "101") == {"Note": "Theirs"}
