"""Export, edit, load again: only the edits change. The fleet is `world.FLEET`."""

from datetime import date
from decimal import Decimal

import pytest

from compliance.models import Control, Cost, SeriesCheck
from tests import world
from tests.core.exchange.editing import Workbook, apply, cells, patch, revision
from tests.core.exchange.inbox import errors, load, said, send
from tests.stations.actions import Form, due, placement, stored


def test_an_export_that_nobody_edited_says_nothing(tso, book):
    file = send(tso, bytes(book))
    assert (file.status, said(file)) == ("unchanged", "")


def test_an_edited_date_corrects_its_record_whatever_the_order_of_rows(tso, book):
    before = stored()
    book.row("controls", serial="N-3")["date"] = date(2012, 6, 1)
    book.row("series_checks", station="101")["date"] = "01/03/2026"
    book.row("costs", station="101")["date"] = date(2025, 3, 1)
    book.row("meters", serial="N-1")["installed_on"] = date(2014, 3, 1)
    book.row("changes", station="101")["from"] = date(2021, 1, 1)
    book.row("volumes", station="102")["year"] = 2024
    for rows in book.sheets.values():
        rows.reverse()
    file = apply(tso, book)
    assert [(each["added"], each["changed"]) for each in file.report["counts"]] == [(0, 1)] * 6
    assert {kind: len(rows) for kind, rows in stored().items()} == {kind: len(rows) for kind, rows in before.items()}
    assert due("102") == {"N-3": "2027-06-01"}
    assert due("101").items() >= {"N-1": "2044-03-01", "N-2": "2045-03-01", "series_check": "2027-03-01"}.items()
    assert cells("costs", "date", "amount") == [("2025-03-01", "540.00"), ("2026-06-01", "610.00")]


def test_what_colleagues_saved_since_stays(tso, book):
    patch("stations", "102", name="Hotton", station="0102")
    patch("controls", revision(), date="2013-06-01")
    Form(tso, "placement-swap", placement("N-1")).save(serial="N-SPARE", installed_on="2026-05-01")
    assert send(tso, bytes(book)).status == "unchanged"
    book.row("stations", station="102")["remarks"] = "painted"
    book.row("controls", serial="N-3")["bench"] = "Other lab"
    book.copy("volumes", book.row("volumes", station="102"), year=2024)
    apply(tso, book)
    assert ("0102", "Hotton", "painted") in cells("stations", "station", "name", "remarks")
    assert ("2013-06-01", "Other lab") in cells("controls", "date", "bench")
    assert ("N-1", "2026-05-01") in cells("placements", "serial", "removed_on")
    assert ("0102", "2024") in cells("volumes", "station", "year")


@pytest.mark.slow
@pytest.mark.parametrize(("choice", "day"), [("file", "2027-06-01"), ("register", "2028-06-01")])
def test_a_cell_that_both_changed_is_a_conflict_with_its_three_values(tso, book, choice, day):
    patch("controls", revision(), date="2011-06-01")
    patch("controls", revision(), date="2013-06-01")
    book.row("controls", serial="N-3").update(date=date(2012, 6, 1), bench="Other lab")
    before, file = stored(), send(tso, bytes(book))
    (question,) = file.report["questions"]
    assert (file.status, question["sheet"], question["row"], question["column"]) == ("waiting", "controls", 2, "date")
    assert "Exported: 2010-06-01. In this file: 2012-06-01. In the register now: 2013-06-01." in said(file)
    assert stored() == before
    load(tso, bytes(book), answers=[choice])
    assert (due("102"), world.find(Control, pk=revision()).bench) == ({"N-3": day}, "Other lab")


@pytest.mark.slow
def test_a_conflict_names_what_was_exported_for_any_kind_of_cell(tso, book):
    patch("costs", world.find(Cost, reference="INV-1").pk, amount="541.00")
    patch("stations", "102", series=True, remarks="theirs")
    other = Workbook.of(tso)
    other.row("meters", serial="N-3").update(make="Rotor", serial="N-30")
    load(tso, bytes(other))
    book.row("costs", station="101")["amount"] = 542.5
    book.row("stations", station="102").update(series="yes", remarks="mine")
    book.row("meters", serial="N-3").update(make="Other", serial="N-31")
    text = said(send(tso, bytes(book)))
    assert [each.partition(".")[0] for each in text.split("Exported: ")[1:]] == ["empty", "N-3", "Turbinex", "540"]


def test_a_dsos_edit_of_what_both_sign_for_is_a_proposal_and_the_rest_is_loaded(noord):
    book = Workbook.of(noord)
    book.row("stations", station="102").update(station="112", series="yes")
    book.row("volumes", station="102")["volume"] = 1
    assert apply(noord, book).report["waiting"] == 2
    assert due("112") == {"N-3": "2025-06-01"}


def test_two_years_can_change_places(tso):
    world.load({"volumes": "station,year,volume\n102,2024,4000000"})
    book = Workbook.of(tso)
    one, two = (book.row("volumes", station="102", year=year) for year in ("2024", "2025"))
    one["year"], two["year"] = 2025, 2024
    apply(tso, book)
    assert due("102") == {}


def test_an_edit_into_the_key_of_another_record_is_refused(tso):
    world.load({"volumes": "station,year,volume\n102,2024,4000000"})
    book = Workbook.of(tso)
    book.row("volumes", year="2024")["year"] = 2025
    assert errors(send(tso, bytes(book))) == [("volumes", 3, "year")]


@pytest.mark.slow
def test_signed_records_and_the_other_partys_pass_until_they_are_edited(tso, noord):
    check = world.find(SeriesCheck, reference="SC-1").pk
    assert world.api("TSO").post(f"/api/v1/series-checks/{check}/issue/").status_code < 300
    for client in (tso, noord):
        book = Workbook.of(client)
        book.row("meters", serial="N-1")["model"] = str(id(client))
        assert said(apply(client, book)) == ""
        book.row("series_checks", station="101")["date"] = date(2026, 3, 1)
        assert [each[:2] for each in errors(send(client, bytes(book)))] == [("series_checks", 2)]


def test_edited_counters_and_lines_bring_their_volume_and_meter_along(tso):
    checks = "station,date,line_a,converted_start_a,converted_end_a,line_b,volume_b\n101,2026-08-01,1,100,9100,2,9001"
    world.load({"series_checks": checks})
    book = Workbook.of(tso)
    book.row("series_checks", date="2026-08").update(converted_end_a=9102.5, line_a="2", line_b="1")
    apply(tso, book)
    check = next(each for each in stored()["series_checks"] if each["date"] == date(2026, 8, 1))
    assert (check["volume_a"], check["serial_a"], check["serial_b"]) == (Decimal("9002.5"), "N-2", "N-1")


def test_parties_may_be_edited_in_by_name(admin):
    book = Workbook.of(admin)
    book.row("stations", station="102").update(dso="Net Zuid", operator="Transgas", gos="noord 1")
    book.row("costs", station="101")["paid_by"] = "Net Noord"
    apply(admin, book)
    assert ("102", "ZUID", "tso", "Noord 1") in cells("stations", "station", "dso", "operator", "gos")
    assert ("101", "dso") in cells("costs", "station", "paid_by")
