"""Three departments' workbooks, from the upload to their due dates."""

import json

import pytest

from tests import world
from tests.compliance.mappings.pages import DEPARTMENT, EXPECTED, LOAD, PREVIEW, Page, results


def upload(client, name):
    return Page.of_upload(client, (DEPARTMENT / name).read_bytes(), name)


@pytest.fixture
def admin(empty):
    return world.portal("TSO", "admin")


@pytest.fixture
def dutch(admin):
    return upload(admin, "overzicht.xlsx").fill("“TGS” means", "TSO")


def test_the_dutch_workbook_gives_its_due_dates_after_one_answer(dutch):
    dutch.press(PREVIEW).press(LOAD)
    assert results(world.api("TSO")) == EXPECTED["overzicht.xlsx"]


def test_nothing_of_the_dutch_workbooks_list_is_dropped(dutch):
    dutch.press(PREVIEW).press(LOAD)
    program = world.api("TSO")
    station = program.get("/api/v1/stations/41000/").json()
    names = "name", "address", "region", "external_id", "metering_owner", "remarks"
    assert [station[name] for name in names] == [
        *("Wulpem Noord", "Gasstraat 1", "West", "BE-OS-41000", "tso", "sleutel bij DNB")
    ]
    meters = world.rows(program, "meters", station="41000")
    assert {(each["line"], each["make"], each["custom_fields"]["EVHI nr"]) for each in meters} == {
        ("1", "Helimet", "EV-11"),
        ("2", "Helimet", "EV-12"),
    }
    [revision] = world.rows(program, "controls", serial="80000011")
    assert (revision["kind"], revision["date"], revision["remark"]) == ("revision", "2016-01-01", "rev.")
    checks = sorted(
        (each["date"], each["deviation_percent"]) for each in world.rows(program, "series-checks", station="41000")
    )
    assert [deviation for _, deviation in checks] == ["0.21", "0.34", "0.48", "0.66", None]


def test_guesses_and_the_unit_are_shown_before_anything_is_read_by_them(dutch):
    assert dutch.file.status == "waiting" and world.rows(world.api("TSO"), "stations") == []
    assert dutch.chosen("Nr OS") == "Station"
    assert dutch.chosen("The figures are in") == "millions of m³(n)"
    assert "48.2 is read as 48,200,000 m³(n)." in dutch.text
    assert (dutch.chosen("Laatste kalibratie"), dutch.chosen("Interval (mnd)")) == ("Last test", "Interval in months")


def test_the_dutch_workbooks_transmitter_is_placed_and_due_a_year_after_its_calibration(dutch):
    dutch.press(PREVIEW).press(LOAD)
    [stored] = world.rows(world.api("TSO"), "instruments")
    assert [stored[name] for name in ("instrument", "kind", "station", "line", "interval", "due")] == [
        *("PT-77", "pressure_transmitter", "41000", "1", 12, "2027-03-02")
    ]


def test_a_second_upload_needs_no_questions_and_changes_nothing(dutch, admin):
    dutch.press(PREVIEW).press(LOAD)
    again = upload(world.portal("TSO"), "overzicht.xlsx")
    assert not again.asks_for_mapping and again.file.status == "unchanged"


def test_the_mapping_is_kept_even_if_the_preview_is_discarded(dutch, admin):
    dutch.press(PREVIEW).press("Discard")
    assert upload(admin, "overzicht.xlsx").file.status == "previewed"


def test_the_downloaded_mapping_serves_a_program(dutch, admin):
    mapping = admin.get(f"/files/{dutch.press(PREVIEW).pk}/mapping.json").text
    program = world.api("TSO", "admin")
    upload = {"file": world.upload(DEPARTMENT / "overzicht.xlsx"), "mapping": mapping}
    assert program.post("/api/v1/files/", upload, format="multipart").status_code == 201
    assert results(program) == EXPECTED["overzicht.xlsx"]
    assert [each["mapping"] for each in world.rows(program, "mappings")] == [json.loads(mapping)]


def test_an_import_by_a_mapping_can_be_undone_with_its_custom_fields(dutch):
    dutch.press(PREVIEW).press(LOAD)
    program = world.api("TSO", "admin")
    assert program.post(f"/api/v1/files/{dutch.pk}/undo/").status_code == 200
    assert world.rows(program, "stations") == world.rows(program, "custom-fields") == []


def test_the_french_workbook_gives_its_due_dates(admin):
    page = upload(admin, "parc-compteurs.xlsx")
    assert page.chosen("Prochaine échéance") == "Custom field of the meter"
    page.fill("“possible” means", "Yes").fill("“impossible” means", "No").fill("“nous” means", "TSO")
    page.press(PREVIEW).press(LOAD)
    program = world.api("TSO")
    assert results(program) == EXPECTED["parc-compteurs.xlsx"]
    assert "8 200 (estimé)" in program.get("/api/v1/stations/52020/").json()["remarks"]
    assert upload(admin, "parc-compteurs.xlsx").file.status == "unchanged"


def test_a_dsos_libreoffice_workbook_gives_its_due_dates(admin):
    world.load(
        {
            "parties": world.FLEET["parties"],
            "stations": "station,dso,series",
            "meters": "station,line,serial,installed_on",
        }
    )
    page = upload(admin, "meter-park.ods").fill("No column gives “DSO”", "Net Noord")
    page.fill("An empty cell means", "No").fill("A date without a remark is", "Recalibration", "Last calibration run 1")
    page.press(PREVIEW).press(LOAD)
    program = world.api("NOORD")
    assert results(program) == EXPECTED["meter-park.ods"]
    assert world.api("TSO").get("/api/v1/stations/00731/").json()["custom_fields"] == {"Key safe": "0421"}
    assert upload(admin, "meter-park.ods").file.status == "unchanged"
