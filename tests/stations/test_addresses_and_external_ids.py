import pytest

from stations.columns import METERS, STATIONS
from stations.columns.meters import HANDOVER, METER_FIT
from stations.models import Meter
from tests import pages, world
from tests.compliance.documents import reading
from tests.core.exchange.editing import Workbook
from tests.core.exchange.inbox import errors, load, said, send
from tests.stations.actions import Form

FLAT = """Leveringspunt,DNB,Serie,Adres,Région,external_id,Lijn,Serienr,Geplaatst,meter_external_id
    101,NOORD,ja,Gasstraat 1,West,FL-1,1,N-1,2015-03-01,0071
    ,,,,,,2,N-2,2015-03-01,0072
    90201,ZUID,ja,Kaai 2,Zuidoost,zuid-fl,1,ZUID-1,2005-03-01,zuid-eq"""


@pytest.fixture
def located(fleet):
    world.load({"list": FLAT})


def test_they_are_shown_filtered_by_and_found(located):
    browser, program = world.portal("NOORD", "reader"), world.api("NOORD")
    page = pages.text_of(browser.get("/stations/101/details/"))
    assert "Gasstraat 1 · Net Noord" in page and "Region West External id FL-1" in page
    for query in ({"address": "gasstr"}, {"region": "West"}, {"external_id": "fl-1"}, {"q": "gasstraat west"}):
        assert [row["station"] for row in world.rows(program, "stations", **query)] == ["101"]
    assert [row["serial"] for row in world.rows(program, "meters", external_id="0072")] == ["N-2"]
    assert browser.get("/search/", {"q": "FL-1"})["Location"] == "/stations/101/"
    assert browser.get("/search/", {"q": "0071"})["Location"] == f"/meters/{world.find(Meter, serial='N-1').pk}/"
    assert [row[0] for row in pages.table_rows(browser.get("/stations/", {"region": "West"}))] == ["101"]


@pytest.mark.slow
def test_the_dossier_says_where_the_station_is(located):
    dossier = reading.text_of(world.portal("NOORD").get("/stations/101/dossier/").content)
    assert "Gasstraat 1" in dossier and "FL-1" in dossier


@pytest.mark.parametrize("as_of", ["", "2030-01-01"])
def test_the_due_list_filters_by_region_with_its_inspections(located, as_of):
    for station in ("101", "102"):
        inspection = {
            "station": station,
            "title": "Valves",
            "category": "gas_quality",
            "months": 12,
            "first_due": "2027-05-01",
        }
        assert world.api("NOORD").post("/api/v1/inspections/", inspection).status_code == 201
    rows = pages.table_rows(world.portal("TSO").get("/due/", {"region": "West", "as_of": as_of}))
    assert {row[2] for row in rows} == {"101"}
    assert sum("Valves" in " ".join(row) for row in rows) == 1


def test_an_external_id_in_use_is_refused_at_its_field_without_saying_by_whom(located):
    browser = world.portal("NOORD")
    form = Form(browser, "station-edit", "102")
    assert form.refused(external_id="ZUID-FL") == {"external_id": "The external id ZUID-FL is in use."}
    form.save(external_id="0071")  # a meter's is no obstacle
    assert list(Form(browser, "meter-add").refused(serial="N-9", external_id="0071")) == ["external_id"]


def test_a_preview_finds_a_clash_within_the_file_with_the_register_and_with_another_dso(located):
    tables = {
        "stations": "station,dso,series,external_id\n102,NOORD,no,fl-1",
        "spares": "serial,meter_external_id\nA,X\nB,x\nC,ZUID-EQ",
    }
    file = send(world.portal("NOORD"), tables)
    assert errors(file) == [
        ("spares", 3, "meter_external_id"),
        ("spares", 4, "meter_external_id"),
        ("stations", 2, "external_id"),
    ]
    assert "Station 101 has the external id FL-1 too." in said(file) and "ZUID-1" not in said(file)


def test_two_meters_can_take_each_others_external_id(located):
    book = Workbook.of(browser := world.portal("NOORD"))
    book.replace({"0071": "0072", "0072": "0071"})
    load(browser, bytes(book))
    assert [row["external_id"] for row in world.rows(world.api("NOORD"), "meters", station="101")] == ["0072", "0071"]


def test_an_export_from_before_these_columns_changes_only_its_edited_cells(fleet):
    book = Workbook.of(browser := world.portal("TSO"))
    for table, added in (
        (STATIONS, ["address", "region", "external_id", "check_months"]),
        (METERS, ["external_id", "placement_remark", *(column.name for column in (*METER_FIT, *HANDOVER))]),
    ):
        # Empty cells at the end add nothing to a row_id, so it is the same as one that was made without them.
        assert list(table.by_name)[-len(added) :] == added
        book.headers[table.name] = [name for name in book.headers[table.name] if name not in added]
    world.load({"list": FLAT})
    book.row("meters", serial="N-1")["model"] = "TX"
    assert [each["changes"] for each in load(browser, bytes(book)).report["edits"]] == [{"model": [None, "TX"]}]
