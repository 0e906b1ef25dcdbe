"""An export's `row_id` finds its record, also after rows were copied, sorted or deleted."""

from datetime import date

import pytest
from django.core.management import call_command
from django.db import transaction

from compliance.models import Cost
from compliance.register.tables import KIND_OF, TABLES
from tests import world
from tests.core.exchange.editing import Workbook, apply, cells, patch, revision
from tests.core.exchange.inbox import answer, errors, load, said, send
from tests.stations.actions import due, placement, stored


@pytest.mark.slow
def test_a_row_that_is_copied_with_its_identity_is_a_new_record(tso, book):
    book.copy("costs", book.row("costs", station="101"), date=date(2026, 2, 2))
    old = book.row("meters", serial="N-3")
    book.copy("meters", old, serial="N-4", installed_on=date(2026, 1, 1))
    old["removed_on"] = date(2026, 1, 1)
    book["costs"].reverse()
    apply(tso, book)
    assert sum(each["amount"] for each in stored()["costs"]) == 540 + 540 + 610
    assert due("102") == {"N-4": "2041-01-01"}


def test_a_copy_beside_an_edited_original_is_refused(tso, book):
    row = book.row("costs", station="101")
    book.copy("costs", row, date=date(2026, 2, 2))
    row["date"] = date(2026, 2, 3)
    assert errors(send(tso, bytes(book))) == [("costs", 2, "row_id"), ("costs", 4, "row_id")]


@pytest.mark.slow
def test_a_row_that_is_typed_over_is_asked_about(tso, book):
    book.row("costs", station="101").update(date=date(2026, 9, 1), amount=100, reference="INV-2")
    load(tso, bytes(book), answers=["another"])
    assert sum(each["amount"] for each in stored()["costs"]) == 540 + 100 + 610


def test_a_deleted_row_changes_nothing_and_the_report_says_so(tso, book):
    book["costs"].pop()
    book["controls"].clear()
    file = send(tso, bytes(book))
    assert (file.status, said(file).count("Deleting a row changes nothing")) == ("unchanged", 2)


@pytest.mark.slow
def test_what_was_voided_or_deleted_since_does_not_come_back(tso, book):
    api = world.api("TSO")
    assert api.delete(f"/api/v1/controls/{revision()}/").status_code == 204
    assert api.delete(f"/api/v1/costs/{world.find(Cost, reference='INV-1').pk}/").status_code == 204
    file = send(tso, bytes(book))
    assert (file.status, said(file).count("not in your register")) == ("unchanged", 2)
    book.row("controls", serial="N-3")["date"] = date(2020, 1, 1)
    file = send(tso, bytes(book))
    assert (file.status, answer(tso, file, "skip").status) == ("waiting", "unchanged")


@pytest.mark.slow
def test_what_was_merged_or_removed_since_does_not_come_back(tso, book):
    api = world.api("TSO")
    patch("meters", placement("N-3"), serial="N-SPARE", correction="merge")
    removal = api.delete("/api/v1/stations/90201/?confirm=true&reason=Mistake")
    assert removal.status_code == 204, removal.content
    book.row("controls", serial="N-3")["date"] = date(2012, 6, 1)
    apply(tso, book)
    assert (due("102"), cells("stations", "station")) == ({"N-SPARE": "2027-06-01"}, [("101",), ("102",)])
    assert ("N-3",) not in cells("meters", "serial")


@pytest.mark.slow
def test_without_the_identities_an_edited_date_is_a_question(tso, book):
    for header in book.headers.values():
        header.remove("row_id")
    assert send(tso, bytes(book)).status == "unchanged"
    book.row("controls", serial="N-3")["date"] = date(2012, 6, 1)
    apply(tso, book, "same")
    assert (due("102"), len(stored()["controls"])) == ({"N-3": "2027-06-01"}, 2)


@pytest.mark.slow
@pytest.mark.parametrize("mangle", [str.upper, lambda text: text[:-3], lambda text: 7, lambda text: "é" + text])
def test_a_damaged_identity_is_refused(tso, book, mangle):
    row = book.row("controls", serial="N-3")
    row["row_id"] = mangle(row["row_id"])
    assert errors(send(tso, bytes(book))) == [("controls", 2, "row_id")]


@pytest.mark.slow
def test_rows_that_were_sorted_without_their_identities_are_not_taken_for_edits(tso, book):
    rows = book["stations"]
    for row, identity in zip(rows, [row["row_id"] for row in (*rows[1:], rows[0])], strict=True):
        row["row_id"] = identity
    assert send(tso, bytes(book)).status == "unchanged"
    rows[0]["name"] = "Edited"
    file = send(tso, bytes(book))
    assert (file.status, "sorted without that column" in said(file)) == ("refused", True)


@pytest.mark.slow
def test_another_installations_identities_hit_no_record(transactional_db, clock):
    world.load(world.FLEET)
    book = Workbook.of(world.portal("TSO"))
    book.row("stations", station="101")["name"] = "Edited"
    call_command("flush", interactive=False)
    other = "station,name,dso,series\n1,One,Oost,no\n2,Two,Oost,no\n3,Three,Oost,no"
    world.load({"stations": other, "meters": "station,line,serial,installed_on\n1,1,A,2020-01-01"})
    file = load(world.portal("TSO", "admin"), bytes(book))
    assert "another installation" in said(file)
    assert [name for _, name in cells("stations", "station", "name")] == [
        "One",
        "Edited",
        "Aye",
        "Two",
        "Three",
        "Zuidstad",
    ]


@pytest.mark.slow
def test_an_id_that_is_given_out_again_after_a_restore_hits_no_record(tso):
    with transaction.atomic():
        world.load({"spares": "serial,make\nLOST,Rotor"})
        book = Workbook.of(tso)
        transaction.set_rollback(True)
    world.load({"spares": "serial,make\nLATER,Rotor"})
    book.row("spares", serial="LOST")["make"] = "Other"
    load(tso, bytes(book))
    assert {("LATER", "Rotor"), ("LOST", "Other")} <= set(cells("meters", "serial", "make"))


def test_to_a_dso_another_dsos_identity_is_like_that_of_a_deleted_record(tso, noord, book):
    before = stored()
    book.sheets = {"costs": [book.row("costs", station="90201") | {"station": "101", "reference": "x", "amount": 1}]}
    theirs = send(noord, bytes(book))
    assert answer(noord, theirs, "skip").status == "unchanged" and stored() == before
    world.api("TSO").delete(f"/api/v1/costs/{world.find(Cost, reference='zuid-invoice').pk}/")
    assert (theirs.status, theirs.report) == ("waiting", send(noord, bytes(book)).report)


def test_a_new_column_goes_after_those_that_exports_have_digests_of():
    released = {
        "parties": "code name role gln enterprise_number language agreement series_interval corrective_days",
        "stations": "station name dso series kind node ean gos gos_ean capacity sector gas_type pressure_max "
        "pressure_min operator metering_owner regulation_owner odorisation_owner diameter "
        "main_valve drawing latitude longitude closed_on remarks address region external_id",
        "changes": "station from dso series operator metering_owner",
        "volumes": "station year volume",
        "meters": "station line serial installed_on removed_on line_ean make model technology size year_built "
        "external_id",
        "controls": "serial date kind outcome bench accredited technique certificate accreditation standard "
        "parts_replaced qmax as_found as_left",
        "techniques": "technique accuracy dso tso_recognised_on dso_recognised_on",
        "series_checks": "station date line_a volume_a line_b volume_b serial_a serial_b reference verdict declared "
        "started_at ended_at pressure temperature flow resolution attended index_start_a "
        "index_end_a unconverted_start_a unconverted_end_a converted_start_a converted_end_a "
        "rollover_a index_start_b index_end_b unconverted_start_b unconverted_end_b "
        "converted_start_b converted_end_b rollover_b",
        "costs": "station date kind amount paid_by reference",
        "lines": "station line line_ean",
        "spares": "serial dso make model technology size year_built external_id",
        "fields": "name of type choices party shared",
        "meter_types": "technology make model transition low_limit high_limit",
        "gas_qualities": "station from method gas",
        "benches": "bench accreditation accredited_from accredited_until",
        "whereabouts": "serial from state bench location order_number expected_on remark",
        "instrument_settings": "kind tolerance interval",
        "instruments": "instrument kind make model external_id owner dso range_min range_max seal tolerance interval "
        "certificate expires_on wrong_from wrong_until",
        "instrument_placements": "instrument station line installed_on removed_on serves_gos remark",
        "instrument_tests": "instrument date verdict tested_by standard second_standard certificate seal tolerance "
        "uncertainty remark as_found as_left factors_as_found factors_as_left air_pressure gas_method gas_composition",
    }
    for table in (table for table in TABLES if table.name in KIND_OF):
        assert f"{' '.join(table.by_name)} ".startswith(f"{released[table.name]} "), table.name
