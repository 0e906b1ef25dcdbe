"""Export, edit, load again: only the edits change. The fleet is `world.FLEET`."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.db import transaction

from compliance.assessments import differences
from compliance.models import Control, Cost, SeriesCheck
from compliance.register.tables import KIND_OF, TABLES
from tests import world
from tests.core.exchange.editing import Workbook
from tests.core.exchange.inbox import answer, errors, load, said, send
from tests.stations.actions import Form, due, meter, placement, stored

# At station 101, once one of its meters was revised on 1 January 2020.
AFTER_A_REVISION = {"series_check": "2027-02-01", "station_control": "2035-01-01"}


@pytest.fixture
def book(tso):
    return Workbook.of(tso)


def apply(client, book, *answers):
    """Load it, and see that a second load finds nothing to do or to ask."""
    file = load(client, bytes(book), answers=answers)
    assert list(differences()) == []
    again = send(client, bytes(book))
    assert again.status == "unchanged", said(again)
    return file


def cells(kind, *names):
    return sorted(tuple(str(row[name]) for name in names) for row in stored()[kind])


def patch(route, pk, **values):
    response = world.api("TSO").patch(f"/api/v1/{route}/{pk}/?confirm=true", values, format="json")
    assert response.status_code == 200, response.content


def revision():
    return world.find(Control, meter__serial="N-3").pk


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


@pytest.mark.slow
@pytest.mark.parametrize("everywhere", [False, True])
def test_a_station_a_line_a_serial_and_a_party_are_renamed(admin, everywhere):
    book, pk = Workbook.of(admin), meter("N-1")
    book.row("stations", station="101")["station"] = "111"
    book.row("meters", serial="N-1").update(serial="N-11", line="A")
    book.row("parties", code="NOORD")["code"] = "NN"
    book.row("series_checks", station="101").update(volume_b=8020, line_a="A" if everywhere else "1")
    book.copy("controls", book.row("controls", serial="N-3"), serial="N-1", date=date(2020, 1, 1))
    if everywhere:
        book.replace({"101": "111", "N-1": "N-11", "NOORD": "NN"})
    load(admin, bytes(book))
    assert (meter("N-11"), len(stored()["meters"]), len(stored()["lines"]), len(stored()["parties"])) == (pk, 7, 5, 3)
    assert ("111", "A", "N-11", "8020") in cells("series_checks", "station", "line_a", "serial_a", "volume_b")
    assert due("111") == {"N-11": "2050-01-01", "N-2": "2045-03-01", **AFTER_A_REVISION}
    assert send(admin, bytes(book)).status == "unchanged"


def test_a_name_that_is_edited_in_one_of_its_rows_is_renamed(tso, book):
    book.row("meters", serial="N-1")["station"] = "111"
    apply(tso, book)
    assert [each[0] for each in cells("stations", "station")] == ["102", "111", "90201"]


def test_a_new_row_may_use_the_name_that_was_typed_over(tso, book):
    book.row("spares", serial="N-SPARE")["serial"] = "N-9"
    book["controls"].append({"serial": "N-SPARE", "date": date(2020, 1, 1), "kind": "revision"})
    apply(tso, book)
    assert ("N-9", "2020-01-01") in cells("controls", "serial", "date")


def test_an_edit_may_use_a_name_that_a_colleague_has_changed(tso, book):
    patch("spares", meter("N-SPARE"), serial="N-9")
    book.row("controls", serial="N-3")["serial"] = "N-SPARE"
    load(tso, bytes(book))
    assert (cells("controls", "serial")[0], due("102")) == (("N-9",), {"N-3": "2015-06-01"})


def test_a_stand_in_serial_is_filled_in_without_a_question(noord):
    world.load({"meters": "station,line,serial,installed_on\n102,2,,"})
    book = Workbook.of(noord)
    book.row("meters", serial="?").update(serial="N-9", installed_on=date(2020, 1, 1))
    apply(noord, book)
    assert (due("102")["N-9"], len(stored()["meters"])) == ("2035-01-01", 8)


def test_a_dsos_edit_of_what_both_sign_for_is_a_proposal_and_the_rest_is_loaded(noord):
    book = Workbook.of(noord)
    book.row("stations", station="102").update(station="112", series="yes")
    book.row("volumes", station="102")["volume"] = 1
    assert apply(noord, book).report["waiting"] == 2
    assert due("112") == {"N-3": "2025-06-01"}


@pytest.mark.slow
def test_an_unknown_name_in_a_row_of_work_is_asked_about(tso, book):
    book.row("controls", serial="N-3")["serial"] = "N-33"
    assert answer(tso, send(tso, bytes(book)), "skip").status == "unchanged"
    apply(tso, book, "same")
    assert due("102") == {"N-33": "2025-06-01"}


def test_a_control_moves_to_the_meter_that_its_row_now_names(tso, book):
    book.row("controls", serial="N-3")["serial"] = "N-SPARE"
    apply(tso, book)
    assert due("102") == {"N-3": "2015-06-01"}


def test_a_name_that_is_in_use_or_has_lost_its_zeros_or_is_given_twice_is_refused(tso):
    patch("stations", "102", station="0102")
    book = Workbook.of(tso)
    book.row("stations", station="0102")["station"] = 102
    book.row("stations", station="101")["station"] = "90201"
    book.row("spares", serial="N-SPARE")["serial"] = "n-1"
    assert errors(send(tso, bytes(book))) == [
        ("spares", 2, "serial"),
        ("stations", 2, "station"),
        ("stations", 3, "station"),
    ]
    book = Workbook.of(tso)
    book.row("stations", station="101")["station"] = "111"
    book.row("meters", serial="N-1")["station"] = "112"
    assert "two new names" in said(send(tso, bytes(book)))


def transposed(client, revised):
    if revised:
        world.load({"controls": "serial,date,kind\nN-1,2020-01-01,revision"})
    book = Workbook.of(client)
    one, two = book.row("meters", serial="N-1"), book.row("meters", serial="N-2")
    one["serial"], two["serial"] = "N-2", "N-1"
    return book


@pytest.mark.slow
@pytest.mark.parametrize(("choice", "revised"), [("same", "N-2"), ("another", "N-1")])
def test_of_two_transposed_serials_the_answer_says_which_has_the_revision(tso, choice, revised):
    apply(tso, transposed(tso, revised=True), choice)
    assert cells("placements", "station", "line", "serial")[:2] == [("101", "1", "N-2"), ("101", "2", "N-1")]
    assert cells("series_checks", "station", "line_a", "serial_a", "serial_b")[0] == ("101", "1", "N-2", "N-1")
    assert due("101") == {"N-1": "2045-03-01", "N-2": "2045-03-01", **AFTER_A_REVISION} | {revised: "2050-01-01"}


@pytest.mark.slow
@pytest.mark.parametrize("party", ["TSO", "NOORD"])
def test_two_serials_that_are_transposed_throughout_are_no_question(fleet, party):
    world.load({"controls": "serial,date,kind\nN-1,2020-01-01,revision"})
    client, pk = world.portal(party), meter("N-1")
    book = Workbook.of(client)
    book.replace({"N-1": "N-2", "N-2": "N-1"})
    apply(client, book)
    assert (meter("N-2"), due("101")["N-2"]) == (pk, "2050-01-01")


@pytest.mark.slow
@pytest.mark.parametrize(("choice", "reading"), [("same", ("2", "N-1")), ("another", ("1", "N-2"))])
def test_two_lines_can_change_names_or_meters(tso, book, choice, reading):
    book.row("meters", serial="N-1")["line"], book.row("meters", serial="N-2")["line"] = "2", "1"
    apply(tso, book, choice)
    assert cells("placements", "station", "line", "serial")[:2] == [("101", "1", "N-2"), ("101", "2", "N-1")]
    assert cells("series_checks", "station", "line_a", "serial_a")[0] == ("101", *reading)


def test_two_years_can_change_places(tso):
    world.load({"volumes": "station,year,volume\n102,2024,4000000"})
    book = Workbook.of(tso)
    one, two = (book.row("volumes", station="102", year=year) for year in ("2024", "2025"))
    one["year"], two["year"] = 2025, 2024
    apply(tso, book)
    assert due("102") == {}


@pytest.mark.slow
@pytest.mark.parametrize(("choice", "day"), [("same", "2025-06-01"), ("another", "2037-01-01")])
def test_the_serial_of_a_meter_that_stood_in_two_places_is_asked_about(tso, choice, day):
    stays = "station,line,serial,installed_on,removed_on\n102,1,N-3,2000-06-01,2022-01-01\n102,2,N-3,2022-01-01,"
    world.load({"meters": stays})
    book = Workbook.of(tso)
    book.row("meters", serial="N-3", line="2")["serial"] = "N-33"
    apply(tso, book, choice)
    assert due("102") == {"N-33": day}


@pytest.mark.slow
def test_a_serial_in_stock_is_asked_about_and_never_renamed(tso, book):
    book.row("meters", serial="N-3")["serial"] = "N-SPARE"
    file = send(tso, bytes(book))
    assert [each["choice"] for each in file.report["questions"][0]["choices"]] == ["another", "skip"]
    assert "Correct" in said(file)
    assert answer(tso, file, "same").status == "waiting"
    apply(tso, book, "another")
    assert (due("102"), cells("controls", "serial")[0]) == ({"N-SPARE": "2015-06-01"}, ("N-3",))


@pytest.mark.slow
def test_a_swap_that_is_typed_over_the_old_row_keeps_the_old_meter(tso, book):
    book.row("meters", serial="N-3").update(serial="N-4", installed_on=date(2026, 1, 1))
    apply(tso, book, "swap")
    assert due("102") == {"N-4": "2041-01-01"}
    assert ("N-3", "2000-06-01", "2026-01-01") in cells("placements", "serial", "installed_on", "removed_on")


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


def test_an_edit_into_the_key_of_another_record_is_refused(tso):
    world.load({"volumes": "station,year,volume\n102,2024,4000000"})
    book = Workbook.of(tso)
    book.row("volumes", year="2024")["year"] = 2025
    assert errors(send(tso, bytes(book))) == [("volumes", 3, "year")]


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
    }
    for table in (table for table in TABLES if table.name in KIND_OF):
        assert f"{' '.join(table.by_name)} ".startswith(f"{released[table.name]} "), table.name
