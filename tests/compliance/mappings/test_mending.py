"""Errors by cause, corrections in the preview, and loading the sound stations."""

import io

import openpyxl
import pytest

from tests import world
from tests.compliance.mappings.pages import Page

MEND, SOUND, LOAD = "Preview with these corrections", "Go on with the sound stations", "Load the sound stations"
HEADER = "station,dso,series,line,serial,installed_on\n"
FILE = HEADER + (
    "501,NOORD,yes,1,K-1,2001-05-14\n"
    ",,,2,K-2,31/02/2001\n"
    "502,NOORD,no,1,K-3,see file\n"
    "503,NOORD,no,1,K-4,ask Operations\n"
    "504,NOORD,no,1,K-5,2010-01-04\n"
)


@pytest.fixture
def tso(fleet):
    return world.portal("TSO")


def placed():
    rows = world.rows(world.api("TSO"), "meters")
    return {each["serial"]: each["installed_on"] for each in rows if each["serial"].startswith("K-")}


def test_errors_are_grouped_by_cause_with_their_count_and_stations(tso):
    page = Page.of_upload(tso, FILE)
    assert [" ".join(each.text_content().split())[:3] for each in page.html.xpath("//*[@id='causes']//summary")] == [
        "2 ×",
        "1 ×",
    ]
    causes = world.api("TSO").get(f"/api/v1/files/{page.pk}/").json()["report"]["causes"]
    assert [(each["count"], each["column"], each["rows"]) for each in causes] == [
        (2, "installed_on", [4, 5]),
        (1, "installed_on", [3]),
    ]
    assert page.html.xpath("//*[@id='causes']//td[2]/text()") == ["502", "503", "501"]


def test_cells_are_mended_one_by_one_or_emptied_together(tso):
    page = Page.of_upload(tso, FILE).mend(3, "28/02/2001").mend(5, "2015")
    page.input("Empty all 2 cells").checked = True
    page.press(MEND).press("Load this file")
    assert placed() == {"K-1": "2001-05-14", "K-2": "2001-02-28", "K-3": None, "K-4": "2015-01-01", "K-5": "2010-01-04"}
    assert Page.of_upload(tso, FILE).file.status == "unchanged"


def test_a_missing_value_is_filled_for_all_rows_at_once_also_those_not_listed(tso):
    page = Page.of_upload(tso, HEADER + "".join(f"5{number:02},,no,1,K-{number},2001\n" for number in range(40)))
    page.fill("One value for all 40 cells", "NOORD").press(MEND).press("Load this file")
    assert len(placed()) == 40


def test_a_wrong_correction_is_an_error_again_and_can_be_taken_back(tso):
    page = Page.of_upload(tso, FILE).mend(3, "30/02/2001").press(MEND)
    assert "“30/02/2001” is an impossible date" in page.text
    assert "“31/02/2001” is an impossible date" in page.press("Take back").text


def test_the_sound_stations_load_and_the_rest_comes_back_marked(tso):
    page = Page.of_upload(tso, FILE)
    assert "Sound stations: 1. Stations with a fault: 3." in page.text
    page.press(SOUND).press(LOAD)
    assert placed() == {"K-5": "2010-01-04"} and "loaded, but not all of it" in page.text

    book = openpyxl.load_workbook(io.BytesIO(tso.get(f"/files/{page.pk}/rest.xlsx").content))
    sheet = book.active
    assert [row[4].value for row in sheet.iter_rows(min_row=2)] == ["K-1", "K-2", "K-3", "K-4"]
    assert [cell.coordinate for row in sheet for cell in row if cell.fill.fgColor.rgb == "FFFDECEA"] == [
        "F3",
        "F4",
        "F5",
    ]
    assert sheet["G3"].value == "installed_on: “31/02/2001” is an impossible date."
    for cell in ("F3", "F4", "F5"):
        sheet[cell] = 2001
    book.save(finished := io.BytesIO())
    Page.of_upload(tso, finished.getvalue(), "rest.xlsx").press("Load this file")
    assert len(placed()) == 5


def test_a_station_that_shares_a_meter_with_a_faulty_one_is_set_aside_too(tso):
    tables = {
        "stations": "station,dso,series\n501,NOORD,no\n502,NOORD,no\n503,NOORD,no",
        "meters": """station,line,serial,installed_on,removed_on
            501,1,K-1,1995-01-02,never
            502,1,K-1,2020-01-02,
            503,1,K-2,2020-01-02,""",
        "controls": "serial,date,kind\nK-1,2019-01-02,revision\nK-2,2019-01-02,revision",
    }
    Page.of_upload(tso, world.zipped(tables), "own.zip").press(SOUND).press(LOAD)
    assert placed() == {"K-2": "2020-01-02"}
    assert [each["serial"] for each in world.rows(world.api("TSO"), "controls") if each["serial"][0] == "K"] == ["K-2"]


def test_a_fault_that_only_the_services_find_sets_its_station_aside(fleet):
    text = HEADER + "90201,NOORD,no,1,K-1,2001\n502,NOORD,no,1,K-2,never\n503,NOORD,no,1,K-3,2001\n"
    page = Page.of_upload(world.portal("NOORD"), text).press(SOUND)
    assert page.file.report["stations"] == {"sound": 1, "faulty": 2}
    page.press(LOAD)
    assert placed() == {"K-3": "2001-01-01"}


@pytest.mark.slow
def test_faults_beyond_those_listed_are_set_aside_too(tso):
    rows = "".join(f"6{number:04},NOORD,no,1,X-{number},never\n" for number in range(1_010))
    page = Page.of_upload(tso, HEADER + rows + "504,NOORD,no,1,K-5,2010-01-04\n").press(SOUND).press(LOAD)
    assert page.file.refused_parts == 1_010 and len(world.rows(world.api("TSO"), "stations")) == 4


@pytest.mark.parametrize(
    "rows",
    [
        "501,NOORD,no,1,K-1,never\n",
        "501,NOORD,no,1,K-1,13/01/2001\n502,NOORD,no,1,K-2,01/13/2001\n503,NOORD,no,1,K-3,01/02/2001\n",
        "501,NOORD,no,1,K-1,2001\n,,,2,K-2,2001,too,many\n502,NOORD,no,1,K-3,2001\n",
    ],
    ids=["nothing is sound", "the order of dates is in doubt", "a row cannot be read"],
)
def test_a_file_is_not_loaded_in_part_where_that_could_be_wrong(tso, rows):
    file = world.SimpleUploadedFile("own.csv", (HEADER + rows).encode())
    answer = world.api("TSO").post("/api/v1/files/", {"file": file, "sound_only": True}, format="multipart")
    assert answer.status_code == 400 and answer.json()["report"]["stations"] is None and placed() == {}


def test_the_rest_of_a_month_first_file_keeps_its_dates(tso):
    text = HEADER + "501,NOORD,no,1,K-1,12/31/2001\n502,NOORD,yes,1,K-2,05/04/2001\n,,,2,K-3,never\n"
    page = Page.of_upload(tso, text).press(SOUND)
    sheet = openpyxl.load_workbook(io.BytesIO(world.api("TSO").get(f"/api/v1/files/{page.pk}/rest/").content)).active
    assert sheet["F2"].value == "2001-05-04"


def test_the_rest_holds_no_formula(tso):
    page = Page.of_upload(tso, HEADER + "501,NOORD,no,1,K-1,=1+1\n502,NOORD,no,1,K-2,2001\n").press(SOUND)
    sheet = openpyxl.load_workbook(io.BytesIO(tso.get(f"/files/{page.pk}/rest.xlsx").content)).active
    assert (sheet["F2"].value, sheet["F2"].data_type) == ("=1+1", "s")


def test_a_correction_typed_before_loading_the_sound_ones_is_previewed_first(tso):
    page = Page.of_upload(tso, FILE).press(SOUND).mend(4, "2015").press(LOAD)
    assert page.file.status == "previewed" and page.file.report["stations"] == {"sound": 2, "faulty": 2}
    assert page.press("Back to the whole file").file.status == "refused"


def test_a_program_mends_a_cell_at_the_place_of_its_fault(tso):
    program, file = world.api("TSO"), world.SimpleUploadedFile("own.csv", FILE.encode())
    refused = program.post("/api/v1/files/", {"file": file}, format="multipart").json()
    places = ({name: each[name] for name in ("file", "sheet", "row", "column")} for each in refused["report"]["faults"])
    answer = program.post(f"/api/v1/files/{refused['id']}/preview/", {"mends": [x | {"value": "2001"} for x in places]})
    assert (answer.status_code, answer.json()["status"]) == (200, "previewed")


@pytest.mark.parametrize("row", [2, 3])
@pytest.mark.parametrize(
    ("rows", "value"),
    [
        ("501,NOORD,no,1,K-1,2001\n502,NOORD,no,1,K-1,2001\n", "K-2"),
        ("501,NOORD,yes,1,K-1,2001\n501,NOORD,no,2,K-2,2001\n", ""),
    ],
    ids=["one serial twice", "two rows disagree"],
)
def test_of_two_cells_that_contradict_each_other_either_can_be_mended(tso, rows, value, row):
    Page.of_upload(tso, HEADER + rows).mend(row, value).press(MEND).press("Load this file")
    assert set(placed()) == {"K-1", "K-2"}
