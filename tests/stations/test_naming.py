import pytest

from common.faults import BadValue
from core.scope import acting_as
from stations.naming import code_to_filter_by, station_named, stations_listed
from tests import world

_MORE = """station,name,dso,series
    103,Aye,NOORD,no
    104,101,NOORD,no
    105,"Mons, Nord",NOORD,no
    90202,Chênée,ZUID,no"""


def answer(find, text):
    try:
        return find(text)
    except BadValue as error:
        return str(error.message)


@pytest.mark.any_database
def test_a_station_is_found_by_its_number_or_its_whole_name_and_never_guessed(fleet):
    world.load({"stations": _MORE})
    expected = {
        "101": "101",  # and not the station that has this for a name
        "CHENEE": "101",
        "101 chenee": "101",
        "103 Aye": "103",
        "mons nord": "105",
        "aye": "Which station do you mean: 102 Aye, 103 Aye? Give its number.",
        "Chên": "Which station do you mean: 101 Chênée? Give its number.",
        "Zuidstad": "Station Zuidstad is not known.",
        "90201": "Station 90201 is not known.",
        "%": "Station % is not known.",
    }
    with acting_as(world.user("NOORD").viewer()):
        assert {text: answer(lambda typed: station_named(typed).code, text) for text in expected} == expected
        assert {text: answer(code_to_filter_by, text) for text in expected} == expected
        several = stations_listed("102; chenee, 101\n\nMons, Nord\n103 Aye,")
        assert [station.code for station in several] == ["102", "101", "105", "103"]
    with acting_as(world.user("TSO").viewer()):
        assert "101 Chênée, 90202 Chênée" in answer(station_named, "chenee")


def test_a_former_dso_still_filters_by_the_code_of_a_station_that_has_left_it(fleet):
    world.load({"changes": "station,from,dso\n101,2026-06-01,ZUID"})
    browser = world.portal("NOORD")
    assert "INV-1" in browser.get("/costs/", {"station": "101"}).text
    assert browser.get("/costs/", {"station": "Chênée"}).status_code == 400


def test_the_api_and_a_new_station_take_a_code_as_it_is(fleet):
    program = world.api("NOORD")
    assert (len(world.rows(program, "costs", station="101")), world.rows(program, "costs", station="Chênée")) == (1, [])
    assert program.post("/api/v1/recompressions/", {"station": "Chênée"}).status_code == 400
    added = world.portal("TSO").post("/new/station/", {"station": "Aye", "dso": "NOORD", "series": "no"})
    assert added.url == "/stations/Aye/"
