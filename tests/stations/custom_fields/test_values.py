import csv

import pytest

from stations.models import Meter
from tests import pages, world
from tests.stations.actions import Form
from tests.stations.custom_fields.actions import fill, filled, url_of


def test_values_are_typed_on_the_forms_and_shown_on_the_pages(fields):
    browser, meter = world.portal("TSO"), world.find(Meter, serial="N-3").pk
    Form(browser, "station-edit", "101").save(
        station_cf_key="none", station_cf_note="", station_cf_painted="2021-03-04"
    )
    Form(browser, "meter-edit", meter).save(meter_cf_pulses="2,5")
    Form(browser, "meter-add").save(serial="NEW-SPARE", meter_cf_pulses="-1")
    assert "Custom fields Key none Painted 4 Mar 2021" in pages.text_of(browser.get("/stations/101/details/"))
    assert "Custom fields Pulses 2.5" in pages.text_of(browser.get(f"/meters/{meter}/"))
    assert filled(world.api("TSO"), "NEW-SPARE") == {"Pulses": "-1"}


def test_a_change_is_in_the_stations_history_with_the_old_value(fields):
    fill(program := world.api("TSO"), "101", Note=None)
    entry = world.rows(program, "audit")[0]
    assert (entry["label"], entry["changes"]) == ("101 · Note", {"text": ["Mind the dog", None]})
    assert entry["topic"].startswith("station:")


@pytest.mark.parametrize("meanwhile", ["value", "name"])
def test_a_form_is_stale_once_a_value_or_a_field_has_changed(fields, meanwhile):
    form, program = Form(world.portal("TSO"), "station-edit", "101"), world.api("TSO")
    if meanwhile == "value":
        fill(program, "101", Note="The dog has left")
    else:
        program.patch(f"/api/v1/custom-fields/{fields['Note']}/", {"name": "Pets"})
    form.refused(409, name="Other")


def test_the_api_keeps_what_a_write_omits_and_takes_back_what_it_gave(fields):
    program, url = world.api("TSO"), url_of("102")
    before = program.get(url)
    assert before.json()["custom_fields"] == {"Key": "Gate, north", "Note": None, "Painted": "2024-02-29"}
    assert program.put(url, before.json()).json() == before.json()
    fill(program, "102", Note="007")
    assert filled(program, "102") == {"Key": "Gate, north", "Note": "007", "Painted": "2024-02-29"}
    assert program.patch(url, {"name": "Late"}, headers={"If-Match": before["ETag"]}).status_code == 412


@pytest.mark.parametrize(
    ("subject", "key", "value"),
    [
        ("101", "Key", "Window"),
        ("101", "Painted", "2023-02-29"),
        ("101", "Painted", 10**400),
        ("101", "Note", "x" * 1_001),
        ("101", "Note", ["a"]),
        ("101", "Pulses", "1"),
        ("N-1", "Pulses", "many"),
        ("N-1", "Pulses", 1e300),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_value_that_does_not_fit_its_field_is_refused_by_name(fields, subject, key, value):
    response = world.api("TSO").patch(url_of(subject), {"custom_fields": {key: value}})
    assert response.status_code == 400
    assert response.json()["custom_fields"][0].startswith(f"{key}: ")


def test_lists_and_the_api_filter_by_each_type(fields):
    browser, program = world.portal("TSO"), world.api("TSO")
    for route, query, expected in [
        ("stations", {"cf_note": "THE DOG"}, ["101"]),
        ("stations", {"cf_key": "Gate, north"}, ["102"]),
        ("stations", {"cf_painted": "2020-05-01"}, ["101"]),
        ("stations", {"cf_painted_from": "2020-05-02"}, ["102"]),
        ("stations", {"cf_painted_to": "2024-02-29", "cf_key": "safe"}, ["101"]),
        ("meters", {"cf_pulses_from": "2"}, ["N-2"]),  # as text, 10 would come before 2
        ("meters", {"cf_pulses_to": "0.125"}, ["N-1"]),
        ("spares", {"cf_pulses": "10"}, []),
    ]:
        name = "station" if route == "stations" else "serial"
        assert [row[name] for row in world.rows(program, route, **query)] == expected
        assert [row[0] for row in pages.table_rows(browser.get(f"/{route}/", query))] == expected
    for query in ({"cf_gone": "x"}, {"cf_key": "Window"}, {"cf_painted_to": "soon"}):
        assert program.get("/api/v1/stations/", query).status_code == 400
        assert browser.get("/stations/", query).status_code == 400


def test_a_column_shows_once_it_is_ticked_and_is_always_exported(fields):
    browser = world.portal("TSO")
    assert "Mind the dog" not in browser.get("/stations/").text
    shown = pages.table_rows(browser.get("/stations/", {"show_cf_key": "on", "sort": "-cf_painted"}))
    assert [(row[0], row[-1]) for row in shown] == [("102", "Gate, north"), ("101", "Safe"), ("90201", "")]
    exported = csv.DictReader(browser.get("/meters/", {"export": "csv"}).content.decode("utf-8-sig").splitlines())
    assert [row["Pulses"] for row in exported] == ["0.125", "10", "", "", ""]


def test_a_meter_that_replaces_a_wrong_one_does_not_inherit_its_values(fields):
    program = world.api("TSO")
    program.patch(url := url_of("N-1"), {"external_id": "EQ-1"})
    row = program.put(url, program.get(url).json() | {"serial": "N-9", "correction": "replace"}).json()
    assert (row["external_id"], row["custom_fields"]) == (None, {"Pulses": None})
    (spare,) = world.rows(program, "spares", serial="N-1")
    assert (spare["external_id"], spare["custom_fields"]) == ("EQ-1", {"Pulses": "0.125"})


def test_merged_meters_keep_the_values_of_both_and_ask_where_they_differ(fields):
    world.load({"fields": "name,of,type,party\nShelf,meter,text,NOORD", "spares": "serial,external_id\nN-SPARE,EQ-7"})
    fill(world.api("NOORD"), "N-SPARE", Shelf="B4")
    fill(program := world.api("TSO"), "N-SPARE", Pulses=1)
    url, merge = url_of("N-SPARE"), {"serial": "N-2", "correction": "merge"}
    assert "Pulses: the two records have “1” and “10”" in program.patch(url, merge).json()["serial"][0]
    assert program.patch(f"{url}?confirm=true", merge).json()["external_id"] == "EQ-7"
    assert filled(program, "N-2") == {"Pulses": "10", "NOORD: Shelf": "B4"}


def test_a_removed_station_takes_its_values_and_those_of_its_meters_along(fields):
    program = world.api("TSO")
    assert program.delete("/api/v1/stations/101/?reason=Mistake").status_code == 204
    counts = {row["name"]: row["value_count"] for row in world.rows(program, "custom-fields")}
    assert counts == {"Key": 1, "Note": 0, "Painted": 1, "Pulses": 0}
