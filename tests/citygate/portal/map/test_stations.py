from tests import world
from tests.citygate.portal.map.actions import move, scene_of
from tests.incidents.actions import UPSTREAM, act, report
from tests.pages import links, table_rows, text_of
from tests.stations.custom_fields.actions import add_field, fill


def drawn(client, query=""):
    """The stations that the page's script would fetch."""
    data = client.get(scene_of(client.get(f"/map/?{query}"))["stations"]).json()
    return {
        code: (status, north / data["per_degree"], east / data["per_degree"])
        for code, _, status, north, east in data["stations"]
    }


def listed(client, address):
    return [row[0] for row in table_rows(client.get(address))]


def card(client, code):
    return text_of(client.get(f"/stations/{code}/card/").json()["html"])


def test_a_dso_gets_its_own_stations_by_status_with_a_card_each(located):
    noord = world.portal("NOORD", "reader")
    assert drawn(noord) == {"101": ("due_soon", 50.5, 4.8), "102": ("overdue", 50.5, 4)}
    assert "Overdue 1 Incomplete 0 Due soon 1 OK 0 Exempt 0 Closed down 0" in text_of(noord.get("/map/"))
    assert card(noord, "101") == "101 Chênée Due soon Series check Due on 1 Feb 2027"
    assert card(noord, "102") == "102 Aye Overdue Meter control, meter N-3 Due on 1 Jun 2025"
    assert [noord.get(f"/stations/{code}/card/").status_code for code in ("90201", "%00")] == [404, 404]
    assert drawn(noord, "dso=ZUID") == drawn(noord, "q=zuid") == {}


def test_the_map_and_the_list_hand_each_other_their_filters(located):
    tso, program = world.portal("TSO"), world.api("TSO")
    add_field(program, "Key")
    fill(program, "102", Key="blue")
    assert "/map/?dso=NOORD&status=overdue" in links(tso.get("/stations/?dso=NOORD&status=overdue&sort=name&page=1&q="))
    page = tso.get("/map/?dso=NOORD&status=overdue")
    assert "/stations/?status=overdue&dso=NOORD" in links(page)
    assert 'value="overdue" autocomplete="off" checked' in page.text and "Due soon 1" in text_of(page)
    for query, codes in (("dso=NOORD", ["101", "102"]), ("q=chenee", ["101"]), ("cf_key=blu", ["102"])):
        assert sorted(drawn(tso, query)) == listed(tso, f"/stations/?{query}") == codes
    for query in ("status=late", "coordinates=near", "cf_gone=1", "date=soon", "person=me"):
        assert tso.get(f"/map/?{query}").status_code == 400, query


def test_stations_without_coordinates_or_far_away_are_counted_and_can_be_listed(located):
    move("101", None, "4.8")
    move("102", "4", "50.5")
    tso = world.portal("TSO")
    page = tso.get("/map/")
    assert "which are not on the map: 1" in text_of(page) and "Stations far outside Belgium: 1" in text_of(page)
    assert [listed(tso, link) for link in sorted(links(page)) if "coordinates=" in link] == [["102"], ["101"]]
    assert sorted(drawn(tso)) == ["102", "90201"]
    assert "coordinates=" not in world.portal("ZUID").get("/map/").text


def test_an_incident_shows_at_the_viewers_stations_until_it_is_over(located):
    number = report("TSO", UPSTREAM, summary="<b>Tripped</b>")
    tso, noord = world.portal("TSO"), world.portal("NOORD")
    assert scene_of(tso.get("/map/"))["alarms"] == ["101", "90201"]
    assert scene_of(tso.get("/map/?q=aye"))["alarms"] == []
    page = noord.get("/map/")
    assert table_rows(page, "Open incidents")[0][:2] == ["<b>Tripped</b>", "101 Chênée"] and "90201" not in page.text
    assert card(noord, "101").endswith("! <b>Tripped</b>") and "Tripped" not in card(noord, "102")

    world.load({"changes": "station,from,dso\n101,2026-12-25,ZUID"})
    assert scene_of(noord.get("/map/"))["alarms"] == [] and list(drawn(noord)) == ["102"]
    assert scene_of(world.portal("ZUID").get("/map/"))["alarms"] == ["90201"]
    for party in ("TSO", "NOORD", "ZUID"):
        act(party, number, "acknowledge")
    act("TSO", number, "resolve")
    assert scene_of(tso.get("/map/"))["alarms"] == []
