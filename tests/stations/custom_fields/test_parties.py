"""Whose a field is, and who sees it."""

from django.test import Client

from stations.models import Meter
from tests import world
from tests.stations.actions import Form
from tests.stations.custom_fields.actions import FIELDS, add_field, fill, filled, url_of
from tests.sweeps.leaks import text_of
from tests.sweeps.test_leaks import all_that_is_read, move_101_to_zuid

PAGES = ("/custom-fields/", "/stations/", "/stations/?export=csv", "/meters/?export=csv")


def read_by(dso, *pages):
    return all_that_is_read(dso, *PAGES, *pages) + text_of(world.api(dso).get(FIELDS))


def test_a_dso_sees_and_fills_in_only_the_shared_ones_of_the_tsos_fields(fields):
    noord = world.api("NOORD")
    seen = read_by("NOORD", "/stations/101/details/", "/stations/101/edit/")
    assert "Gate, north" in seen
    assert [word for word in ("Painted", "Pulses", "Mind the dog") if word in seen] == []
    Form(world.portal("NOORD"), "station-edit", "101").save(station_cf_tsokey="none")
    assert filled(noord, "101") == {"TSO: Key": "none"}
    assert filled(world.api("TSO"), "101") == {"Key": "none", "Note": "Mind the dog", "Painted": "2020-05-01"}
    hidden, absent = (noord.patch(url_of("101"), {"custom_fields": {f"TSO: {x}": "x"}}) for x in ("Note", "Nope"))
    assert hidden.text.replace("Note", "Nope") == absent.text
    assert noord.get("/api/v1/stations/", {"cf_tsonote": "dog"}).status_code == 400
    assert [row["value_count"] for row in world.rows(world.api("ZUID"), "custom-fields")] == [0]


def test_only_its_party_changes_a_field(fields):
    noord, tso = world.api("NOORD"), world.api("TSO")
    own = add_field(noord, "Dog")
    assert noord.patch(f"{FIELDS}{fields['Key']}/", {"name": "Mine"}).status_code == 403
    assert noord.delete(f"{FIELDS}{fields['Key']}/?confirm=true").status_code == 403
    assert world.portal("NOORD").get(f"/custom-fields/{fields['Key']}/delete/").status_code == 403
    assert noord.post(FIELDS, {"name": "Cat", "of": "meter", "type": "text", "party": "TSO"}).status_code == 403
    assert list(noord.patch(f"{FIELDS}{own}/", {"shared": True}).json()) == ["shared"]
    assert tso.patch(f"{FIELDS}{own}/", {"name": "Mine"}).status_code == 403
    assert tso.patch(url_of("101"), {"custom_fields": {"NOORD: Dog": "Rex"}}).status_code == 403


def test_fields_of_two_parties_with_one_name_stay_apart(fields):
    for dso, station in (("NOORD", "101"), ("ZUID", "90201")):
        add_field(program := world.api(dso), "Key")
        fill(program, station, Key=f"Ask {dso}")
    assert filled(world.api("NOORD"), "101") == {"Key": "Ask NOORD", "TSO: Key": "Safe"}
    assert world.api("TSO").get(url_of("90201")).json()["custom_fields"] == dict.fromkeys(
        ("Key", "Note", "Painted")
    ) | {"ZUID: Key": "Ask ZUID"}


def test_a_dsos_values_do_not_go_along_with_a_station_and_its_meters(fields):
    noord, tso = world.api("NOORD"), world.api("TSO")
    dog = add_field(noord, "Watchdog")
    add_field(noord, "Shelf", "meter")
    fill(noord, "101", Watchdog="Rex")
    fill(noord, "N-1", Shelf="Attic")
    move_101_to_zuid("2026-06-01")
    fill(world.api("TSO", "admin"), "101", {"NOORD: Watchdog": "Bello"})
    seen = read_by("ZUID", "/stations/101/details/", f"/meters/{world.find(Meter, serial='N-1').pk}/")
    seen += Client().get("/api/v1/schema/").text
    assert [word for word in ("Watchdog", "Rex", "Bello", "Shelf", "Attic") if word in seen] == []
    assert filled(world.api("ZUID"), "101") == {"TSO: Key": "Safe"}
    assert filled(tso, "N-1")["NOORD: Shelf"] == "Attic"
    assert noord.delete(f"{FIELDS}{dog}/?confirm=true").status_code == 204
    assert "Bello" not in read_by("NOORD")
    assert "NOORD: Watchdog" not in filled(tso, "101")


def test_a_dso_does_not_see_what_the_next_one_notes_of_a_meter_that_has_left(fleet):
    add_field(world.api("TSO"), "Site", "meter", shared=True)
    world.load({"meters": "station,line,serial,installed_on,removed_on\n102,2,M-1,2001-01-01,2011-01-01"})
    world.load({"meters": "station,line,serial,installed_on\n90201,3,M-1,2012-01-01"})
    fill(world.api("ZUID"), "M-1", {"TSO: Site": "Behind the church"})
    assert "church" not in read_by("NOORD", f"/meters/{world.find(Meter, serial='M-1').pk}/")
    (former,) = world.rows(noord := world.api("NOORD"), "meters", serial="M-1")
    assert noord.patch(f"/api/v1/meters/{former['id']}/", {"custom_fields": {"TSO: Site": "x"}}).status_code == 403


def test_a_dso_cannot_remove_the_tsos_notes_with_a_meter(fields):
    fill(world.api("TSO"), "N-SPARE", Pulses=1)
    refusal = world.api("NOORD").delete(f"{url_of('N-SPARE')}?reason=Mistake")
    assert (refusal.status_code, "Ask the TSO" in refusal.text, "Pulses" in refusal.text) == (400, True, False)
