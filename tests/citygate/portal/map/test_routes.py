"""The round is a rectangle of 55.6 + 56.6 + 55.6 + 57.2 km, which is 292 km by road."""

import re

from tests import world
from tests.citygate.portal.map.actions import DAY, move, plan_a_round, scene_of
from tests.incidents.actions import report
from tests.pages import text_of

BASE = [50, 4]


def route(client, query):
    drawn = scene_of(client.get(f"/map/?{query}"))["route"]
    return drawn and (drawn["base"], [stop["code"] for stop in drawn["stops"]])


def test_a_route_goes_round_from_the_base_and_keeps_its_order_once_work_is_done(located):
    query, tso, program = plan_a_round("2026-12-25"), world.portal("TSO", "reader"), world.api("TSO")
    readings = {"line_a": "1", "volume_a": "8000", "line_b": "2", "volume_b": "8010"}
    assert (
        program.post("/api/v1/series-checks/", {"station": "101", "date": "2026-12-25"} | readings).status_code == 201
    )
    page = tso.get(f"/map/?{query}&q=aye")
    assert scene_of(page)["route"]["line"] == [BASE, [50.5, 4], [50.5, 4.8], [50, 4.8], BASE]
    assert (
        "102 Aye Meter control, meter N-3 101 Chênée Done Series check 90201 Zuidstad Series check About 292 km"
        in text_of(page)
    )
    assert route(tso, query)[1] == [visit["station"] for visit in world.rows(program, "my-visits")]

    move("102", None, None)
    assert route(tso, query) == (BASE, ["101", "90201", "102"])
    assert "102 Aye No coordinates" in text_of(tso.get(f"/map/?{query}"))
    assert "no visits on that day. Next visit: 25 Dec 2026" in text_of(tso.get(f"/map/?{query}&date=2026-12-01"))


def test_a_dso_sees_its_own_stops_and_neither_the_tsos_base_nor_other_people(located):
    query, noord, stranger = plan_a_round(), world.portal("NOORD"), world.user("ZUID")
    assert route(noord, query) == (None, ["101", "102"])
    page = noord.get(f"/map/?{query}")
    assert "Tso engineer (Transgas)" in page.text and "km by road" not in page.text and "90201" not in page.text
    page = noord.get(f"/map/?person={stranger.pk}&date={DAY}")
    assert scene_of(page)["route"] is None and "Zuid" not in page.text


def test_a_dsos_reader_gets_the_map_without_a_trace_of_another_dso(located):
    query, reader = plan_a_round(), world.portal("ZUID", "reader")
    report("NOORD")
    assert route(reader, query) == (None, ["90201"])
    pages = [reader.get(each) for each in (f"/map/?{query}", "/map/stations/", "/stations/90201/card/")]
    pages.append(world.api("ZUID", "reader").get(f"/api/v1/map/?date={DAY}"))
    for page in pages:
        assert "Zuidstad" in page.text and not re.search(r"Aye|Noord|NOORD|N-3|/incidents/\d", page.text)
    assert [scene_of(each.get("/map/"))["narrowed"] for each in (reader, world.portal("TSO"))] == [True, False]
    assert reader.get("/stations/102/card/").status_code == 404
    assert reader.get("/map/stations/?dso=NOORD").json()["stations"] == []


def test_the_api_gives_the_same_as_geojson_with_the_longitude_first(located):
    plan_a_round()
    number = report("NOORD")

    def features(party, query):
        answer = world.api(party).get(f"/api/v1/map/?{query}", headers={"Accept": "application/geo+json"}).json()
        assert answer["type"] == "FeatureCollection"
        return [
            (each["geometry"] and each["geometry"]["coordinates"], each["properties"]) for each in answer["features"]
        ]

    station = {"layer": "station", "station": "101", "name": "Chênée", "dso": "NOORD", "status": "due_soon"}
    station |= {"in_doubt": False, "next_due": "2027-02-01", "incidents": [number]}
    assert features("NOORD", "status=due_soon") == [([4.8, 50.5], station)]
    (line, whole), (base, _), *stops = features("TSO", f"q=nothing&date={DAY}")
    assert (line, whole["km"], base) == ([[4, 50], [4, 50.5], [4.8, 50.5], [4.8, 50], [4, 50]], 292, [4, 50])
    assert [(each["number"], each["station"]) for _, each in stops] == [(1, "102"), (2, "101"), (3, "90201")]
    move("90201", None, None)
    assert [(place, each["layer"]) for place, each in features("ZUID", f"date={DAY}")] == [
        (None, "station"),
        (None, "route"),
        (None, "stop"),
    ]
    assert list(world.api("TSO").get("/api/v1/map/?date=soon").json()) == ["date"]
