import re

from django.db import connection
from django.test.utils import CaptureQueriesContext

from operations.views import forecasts as views
from tests import world
from tests.operations.actions import listed, made, messages, post, refused
from tests.pages import links

PAGE = "/offtake-forecasts/all/?year=2026"


def send(figures, page=PAGE, opened=None):
    browser = world.portal("NOORD")
    shown = re.search(r'name="shown" value="(\w+)"', (opened or browser.get(page)).text)[1]
    return browser.post(page, {"shown": shown} | figures)


def stored():
    return [(row["station"], row["year"], row["peak"], row["volume"]) for row in listed("TSO", "offtake-forecasts")]


def test_all_stations_are_given_on_one_page_with_one_mail_that_names_those_above_capacity(parties):
    world.api("TSO").patch("/api/v1/stations/102/", {"capacity": 500})
    assert PAGE in links(world.portal("NOORD").get("/offtake-forecasts/"))
    figures = {"101.peak": "900", "101.volume": "7000", "102.peak": "501"}
    assert send(figures).status_code == 302
    assert stored() == [("101", 2026, 900, 7000), ("102", 2026, 501, None)]
    (mail,) = messages()
    assert (mail.address, mail.subject) == (
        "contract@tso.example",
        "Offtake forecasts of 2026 · Stations: 2 · Net Noord",
    )
    assert "102 Aye: This is above the station’s capacity of 500" in mail.body
    assert (send(figures).status_code, messages()) == (302, [])
    assert [world.portal(*who).get(PAGE).status_code for who in (["TSO"], ["NOORD", "reader"])] == [403, 403]


def test_a_station_may_be_left_empty_but_a_fault_or_a_colleagues_change_stores_nothing(parties):
    response = send({"101.peak": "900", "102.volume": "7000"})
    assert (response.status_code, 'id="id_102.peak_error"' in response.text, stored()) == (400, True, [])
    opened = world.portal("NOORD").get(PAGE)
    send({"101.peak": "800"})
    assert send({"101.peak": "900", "102.peak": "1"}, opened=opened).status_code == 409
    assert stored() == [("101", 2026, 800, None)]


def test_stations_that_do_not_fit_follow_on_the_next_page(parties, monkeypatch):
    monkeypatch.setattr(views, "STATIONS_ON_A_PAGE", 1)
    send({"102.peak": "2"}, send({"101.peak": "1"})["Location"])
    assert [row[2] for row in stored()] == [1, 2]


def test_the_api_takes_a_list_whole_or_not_at_all(parties):
    def give(*rows, party="NOORD"):
        return post(party, "offtake-round", year=2025, forecasts=rows)

    made("NOORD", "offtake-forecasts", station="101", peak=1, volume=5, year=2025)
    messages()
    first, second = {"station": "101", "peak": 900}, {"station": "102", "peak": 0}
    assert refused(give(first, {"station": "102", "peek": 1})) == {"forecasts.1.peak"}
    assert refused(give(first, first, {"station": "90201", "peak": 1})) == {
        "forecasts.1.station",
        "forecasts.2.station",
    }
    assert refused(give(None)) == {"forecasts.0.non_field_errors"}
    assert refused(post("NOORD", "offtake-round", yaer=2025, forecasts=[first])) == {"yaer"}
    assert (give(first, party="TSO").status_code, stored()) == (403, [("101", 2025, 1, 5)])
    assert give(first, second).json() == {"saved": 2, "warnings": []}
    assert (stored(), len(messages())) == ([("101", 2025, 900, 5), ("102", 2025, 0, None)], 1)


def test_new_forecasts_take_no_query_per_station(parties):
    def queries(year, *codes):
        client, rows = world.api("NOORD"), [{"station": code, "peak": 1} for code in codes]
        with CaptureQueriesContext(connection) as made_queries:
            assert client.post("/api/v1/offtake-round/", {"year": year, "forecasts": rows}).status_code == 200
        return len(made_queries)

    queries(2024, "101")
    assert queries(2025, "101") == queries(2026, "101", "102")
