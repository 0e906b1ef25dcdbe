"""Undoing a file with instruments, benches and whereabouts."""

import pytest

from tests import world
from tests.core.exchange.instruments.files import CHAIN, PLACEMENTS, TESTS, export, load, row, stored_test
from tests.core.exchange.undo.actions import ADMIN, ask, blockers, state, undo, write

pytestmark = pytest.mark.usefixtures("fleet")


def test_all_that_the_file_added_goes_and_an_engineer_may_take_back_the_admins_file():
    world.user("TSO"), world.user(*ADMIN)
    before = state()
    undo(load(CHAIN, *ADMIN), "TSO")
    assert state() == before


def test_edited_serials_points_and_places_come_back():
    world.load(CHAIN)
    tables, before = export(), state()
    one, other = (row(tables, "instruments", instrument=serial) for serial in ("PT-1", "EV-1"))
    one["instrument"], other["instrument"] = "EV-1", "PT-1"
    row(tables, "instrument_tests", instrument="PT-1")["as_found"] = "10; 11"
    row(tables, "instrument_placements", instrument="GC-1")["removed_on"] = "2026-11-01"
    row(tables, "benches", accreditation="001-CAL")["accredited_until"] = "2009-01-01"
    row(tables, "whereabouts", state="at_bench")["from"] = "2026-10-01"
    undo(load(tables))
    assert state() == before


def test_a_later_test_or_signature_blocks():
    file = load(CHAIN)
    write("post", "instrument-tests", instrument="GC-1", date="2026-12-01", verdict="pass")
    write("post", f"instrument-tests/{stored_test('PT-1')['id']}/issue")
    found = blockers(file)
    assert found["Refers", "instrumenttest"] == ["GC-1 · 2026-12-01"] and ("Refers", "report") in found


def test_a_placement_in_the_place_that_the_file_freed_blocks():
    world.load(CHAIN)
    file = load({"instrument_placements": f"{PLACEMENTS}PT-1,101,1,2020,2026-11-01"})
    write("post", "instrument-placements", instrument="PT-SPARE", station="101", line="1", installed_on="2026-11-05")
    assert blockers(file) == {("Relies", "instrumentplacement"): ["101 · PT-SPARE"]}


def test_only_a_test_that_needs_the_files_kind_or_certificate_blocks():
    world.load(CHAIN)
    changes = "REF-OLD,standard,,2027-12-31\nPT-SPARE,TT,,\nGC-1,GC,Chroma,"
    file = load({"instruments": f"instrument,kind,make,expires_on\n{changes}"})
    tests = "PT-1,2025-12-31,REF-OLD,\nPT-1,2026-01-01,REF-OLD,\nPT-SPARE,2026-01-01,,\nGC-1,2026-03-01,,"
    load({"instrument_tests": TESTS + tests})
    [(cause, labels)] = blockers(file).items()
    assert (cause, sorted(labels)) == (("Relies", "instrumenttest"), ["PT-1 · 2026-01-01", "PT-SPARE · 2026-01-01"])


def test_a_dso_cannot_take_back_the_test_of_an_instrument_that_has_left_it():
    world.load(CHAIN)
    undo(load(tested := {"instrument_tests": f"{TESTS}PT-1,2026-06-01,,"}, "NOORD"), "NOORD")
    file = load(tested, "NOORD")
    load({"instrument_placements": f"{PLACEMENTS}PT-1,101,1,2020,2026-11-01\nPT-1,90201,2,2026-11-01,"})
    assert ask(file, "NOORD").status_code == 403
