"""An edited station, line or serial number in an export is a new name, or means another record."""

from datetime import date

import pytest

from tests import world
from tests.core.exchange.editing import AFTER_A_REVISION, Workbook, apply, cells, patch
from tests.core.exchange.inbox import answer, errors, load, said, send
from tests.stations.actions import due, meter, stored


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
