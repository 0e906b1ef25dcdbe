import pytest

from common.faults import Refused, Stale
from core.scope import acting_as
from core.writing import Batch, commit
from stations.models import CustomField, Station
from stations.services import save_field, save_station
from tests import pages, world
from tests.stations.actions import Form
from tests.stations.custom_fields.actions import FIELDS, add_field, fill, filled


def test_a_field_is_added_renamed_and_given_another_choice_on_its_pages(fleet):
    browser, program = world.portal("NOORD"), world.api("NOORD")
    Form(browser, "custom-field-add").save(name="Key", of="station", type="choice", choices="Safe\r\n\r\n Gate ")
    fill(program, "101", Key="gate")
    (field,) = world.rows(program, "custom-fields")
    Form(browser, "custom-field-edit", field["id"]).save(name="Key holder", choices="Gate\nNeighbour")
    assert filled(program, "101") == {"Key holder": "Gate"}
    assert pages.table_rows(browser.get("/custom-fields/")) == [
        ["Key holder", "Station", "Choice", "Gate Neighbour", "NOORD", "No", "1", "Edit"]
    ]


@pytest.mark.parametrize(
    ("values", "column", "cause"),
    [
        *(
            ({"name": name}, "name", "built-in")
            for name in ("Adres", "serienr", "Région (2)", "last control", "row_id")
        ),
        ({"name": "(?!)"}, "name", "a letter or a digit"),
        ({"name": "x" * 61}, "name", "longer than 60"),
        ({"name": "NÔTE", "of": "meter"}, "name", "Another custom field"),
        ({"type": "choice"}, "choices", "from 1 to 100"),
        ({"type": "choice", "choices": [str(number) for number in range(101)]}, "choices", "from 1 to 100"),
        ({"type": "choice", "choices": ["a", "A"]}, "choices", "twice"),
        ({"type": "choice", "choices": ["a", "n/a"]}, "choices", "an empty cell"),
        ({"type": "choice", "choices": ["x" * 101]}, "choices", "longer than 100"),
        ({"choices": ["a"]}, "choices", "Only a field of the type choice"),
    ],
)
def test_a_definition_that_could_not_work_is_refused_at_its_field(fleet, values, column, cause):
    add_field(program := world.api("TSO"), "Note")
    response = program.post(FIELDS, {"name": "Other", "of": "station", "type": "text"} | values)
    assert (response.status_code, list(response.json())) == (400, [column])
    assert cause in response.json()[column][0]


def test_each_party_has_room_for_fifty_fields(fleet):
    world.load({"fields": "name,of,type\n" + "".join(f"Field {number},station,text\n" for number in range(50))})
    response = world.api("TSO").post(FIELDS, {"name": "One more", "of": "meter", "type": "text"})
    assert response.json() == {"name": ["A party has at most 50 custom fields."]}
    add_field(world.api("NOORD"), "One more")


def test_a_choice_in_use_stays_and_the_type_changes_only_without_values(fields):
    program, key, note = world.api("TSO"), f"{FIELDS}{fields['Key']}/", f"{FIELDS}{fields['Note']}/"
    assert program.patch(key, {"choices": ["Gate, north"]}).json() == {
        "choices": ["“Safe” must stay a choice while values use it: 1."]
    }
    assert program.patch(key, {"choices": ["Gate, north", "Safe"]}).status_code == 200
    assert list(program.patch(note, {"type": "number"}).json()) == ["type"]
    assert list(program.patch(note, {"of": "meter"}).json()) == ["of"]
    fill(program, "101", Note=None)
    assert program.patch(note, {"type": "number"}).status_code == 200
    fill(program, "101", Note=0)
    assert filled(program, "101")["Note"] == "0"


def test_a_choice_cannot_be_dropped_while_someone_else_takes_it(fields):
    with acting_as(viewer := world.user("TSO").viewer()):
        dropping, taking = Batch(viewer), Batch(viewer)
        save_field(dropping, CustomField.objects.get(name="Key"), {"choices": "Safe\nGate, north"})
        save_station(taking, Station.objects.get(code="90201"), {"station_cf_key": "none"})
        taking.commit()
        with pytest.raises(Refused, match="must stay a choice"):
            dropping.commit()
        save_station(taking := Batch(viewer), Station.objects.get(code="102"), {"station_cf_key": "Safe"})
        commit(save_field, CustomField.objects.get(name="Key"), {"name": "Keys"})
        with pytest.raises(Stale):
            taking.commit()


def test_deleting_a_field_says_how_many_values_go_and_is_stale_if_there_are_more_by_then(fields):
    browser, program = world.portal("TSO"), world.api("TSO")
    form = Form(browser, "custom-field-delete", fields["Painted"])
    assert "“Painted” is deleted with its values: 2." in pages.text_of(browser.get(form.url))
    fill(program, "90201", Painted="2001-01-01")
    form.refused(409)
    Form(browser, "custom-field-delete", fields["Painted"]).save()
    assert list(program.get("/api/v1/stations/102/").json()["custom_fields"]) == ["Key", "Note"]
    deleted = world.rows(program, "audit", action="delete", type="stations.customvalue")
    assert sorted(each["changes"]["date"][0] for each in deleted) == ["2001-01-01", "2020-05-01", "2024-02-29"]


def test_a_program_must_confirm_that_values_go(fields):
    program, url = world.api("TSO"), f"{FIELDS}{fields['Pulses']}/"
    refusal = program.delete(url)
    assert (refusal.status_code, "with its values: 2." in refusal.text) == (400, True)
    assert filled(program, "N-1") == {"Pulses": "0.125"}
    assert program.delete(f"{url}?confirm=true").status_code == 204
    assert filled(program, "N-1") == {}


def test_a_choice_that_is_overwritten_takes_its_values_along_once_that_is_confirmed(fields):
    program, key = world.api("TSO"), f"{FIELDS}{fields['Key']}/"
    renamed = {"choices": ["Key safe", "Gate, north", "none"]}
    assert "“Safe” becomes “Key safe” in the values that use it: 1." in str(program.patch(key, renamed).json())
    assert filled(program, "101")["Key"] == "Safe"
    assert program.patch(f"{key}?confirm=true", renamed).status_code == 200
    assert [filled(program, code)["Key"] for code in ("101", "102")] == ["Key safe", "Gate, north"]
    assert world.rows(program, "audit", type="stations.customvalue")[0]["changes"] == {"text": ["Safe", "Key safe"]}


def test_a_dso_renames_a_choice_also_for_a_station_that_has_left_it(fleet):
    field = add_field(program := world.api("NOORD"), "Dog", type="choice", choices=["Big"])
    fill(program, "102", Dog="Big")
    world.load({"changes": "station,from,dso\n102,2026-01-01,ZUID"})
    assert program.patch(f"{FIELDS}{field}/?confirm=true", {"choices": ["Large"]}).status_code == 200
    assert filled(world.api("TSO"), "102") == {"NOORD: Dog": "Large"}
    assert filled(world.api("ZUID"), "102") == {}
