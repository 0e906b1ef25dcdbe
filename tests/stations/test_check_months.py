from datetime import date
from itertools import product

import pytest

from common.faults import BadValue
from formats.tables.month_sets import MonthSet, in_language, months_in
from formats.tables.style import Style
from tests import world
from tests.core.exchange.editing import Workbook
from tests.core.exchange.inbox import load


def read(cell):
    return MonthSet().read(cell, Style(date(2027, 1, 1)))


@pytest.mark.parametrize(
    ("written", "cells"),
    [
        (
            "Oct-Mar",
            ["10-3", "okt-maart", "van oktober tot en met maart", "d’octobre à mars", "Okt. t/m mrt.", "10..03"],
        ),
        ("Nov-Feb", ["1,2,11,12", "11 12 1 2", "jan/feb; nov en dec", "nov – déc et janv – févr"]),
        ("May, Aug-Sep", ["5, 8-9", "mai, août, sept"]),
        ("May", [5.0, "05", "mei"]),
        ("Jan-Dec", ["1-12", "hele jaar", "toute l’année", "all"]),
        ("", ["", "n.v.t.", "-"]),
    ],
)
def test_months_are_read_as_people_type_them(written, cells):
    assert {read(cell) for cell in (*cells, written)} == {written}


@pytest.mark.parametrize("language", ["nl", "fr"])
def test_months_in_the_readers_language_are_read_back(language):
    for first, last in product(range(1, 13), repeat=2):
        stored = read(f"{first}-{last}")
        assert read(in_language(stored, language)) == stored


def test_a_range_may_pass_the_new_year():
    assert (months_in("May, Nov-Feb"), months_in("")) == ({5, 11, 12, 1, 2}, set())


@pytest.mark.parametrize("cell", [date(2027, 3, 10), 1.1, "10-mrt", "3-Oct"])
def test_months_that_a_spreadsheet_has_converted_are_refused(cell):
    with pytest.raises(BadValue, match="a spreadsheet took"):
        read(cell)


@pytest.mark.parametrize("cell", ["13", "0", "winter", "10-", "1-2-3", "10/3", "niet juli", ",", 46456.0])
def test_anything_else_is_refused(cell):
    with pytest.raises(BadValue, match="not a list of months"):
        read(cell)


def test_a_stations_months_pass_through_the_api_its_pages_and_an_export(fleet):
    api, browser = world.api("NOORD"), world.portal("NOORD")
    assert api.patch("/api/v1/stations/101/", {"check_months": "14"}).status_code == 400
    assert api.patch("/api/v1/stations/101/", {"check_months": "10-3"}).json()["check_months"] == "Oct-Mar"
    for language, shown in (("nl", "okt-mrt"), ("fr", "oct-mars"), ("en", "Oct-Mar")):
        browser.cookies["django_language"] = language
        assert f"<dd>{shown}</dd>" in browser.get("/stations/101/details/").text
        assert f'value="{shown}"' in browser.get("/stations/101/edit/").text
    book = Workbook.of(browser)
    book.row("stations", station="101")["check_months"] = "nov-feb"
    edits = load(browser, bytes(book)).report["edits"]
    assert [each["changes"] for each in edits] == [{"check_months": ["Oct-Mar", "Nov-Feb"]}]


def test_the_audit_trail_shows_the_months_in_the_readers_language(fleet):
    assert world.api("TSO").patch("/api/v1/stations/101/", {"check_months": "Oct-Mar"}).status_code == 200
    page = world.portal("TSO").get("/audit/", {"type": "stations.station"}, headers={"Accept-Language": "nl"}).text
    assert "okt-mrt" in page and "Oct-Mar" not in page
