import pytest

from compliance.models import SeriesCheck, Technique
from core.parties.models import Party
from stations.models import Meter, Station
from tests import world
from tests.core.exchange.inbox import errors, load, send
from tests.paths import CASES
from tests.stations.actions import due, meter, stored

FLAT = (CASES / "flat" / "clean.csv").read_bytes()
METERS = "station,line,serial,installed_on\n"


def test_loading_twice_changes_nothing(admin):
    load(admin, FLAT, "list.csv")
    before = stored()
    assert [send(admin, world.FLEET).status, send(admin, FLAT, "list.csv").status] == ["unchanged", "unchanged"]
    assert stored() == before


def test_a_lacking_column_leaves_a_value_alone_and_an_empty_cell_clears_it(noord):
    load(noord, {"stations": "station,dso,series,name\n101,NOORD,yes,"})
    station = world.find(Station, code="101")
    assert (station.name, station.ean, station.operator) == ("", "200000001000000012", "tso")


def test_a_corrected_serial_or_date_is_not_a_second_meter(tso):
    pk = meter("N-3")
    load(tso, {"meters": METERS + "102,1,N-33,2000-06-01\n101,1,N-1,2016-04-01"}, answers=["same", "same"])
    assert (meter("N-33"), len(stored()["placements"])) == (pk, 5)
    assert (due("102"), due("101")["N-1"]) == ({"N-33": "2025-06-01"}, "2046-04-01")


def test_one_file_corrects_a_serial_and_a_check_of_that_meter(tso):
    checks = "station,date,line_a,volume_a,line_b,volume_b,reference\n101,2026-02-01,1,8000,2,8100,SC-1"
    load(tso, {"meters": METERS + "101,1,N-11,2015-03-01", "series_checks": checks}, answers=["same"])
    assert due("101")["corrective N-11"] == "2026-05-02"


def test_a_filled_in_serial_replaces_the_stand_in(noord):
    load(noord, {"meters": METERS + "102,2,,"})
    load(noord, {"meters": METERS + "102,2,N-9,2020-01-01"})
    assert due("102")["N-9"] == "2035-01-01"
    assert not [each for each in stored()["meters"] if each["serial"].startswith("?")]


def test_a_dsos_own_list_declares_its_checks_until_the_tso_confirms_them(noord):
    load(noord, FLAT, "list.csv")
    check = world.find(SeriesCheck, station__code="02110")
    assert (check.declared, due("02110")["series_check"]) == (True, "2002-05-14")  # a year after its placement
    assert world.find(Meter, serial="R-77").keeper.code == "NOORD"
    assert world.api("TSO").patch(f"/api/v1/series-checks/{check.pk}/", {"declared": False}).status_code == 200
    assert send(noord, FLAT, "list.csv").status == "unchanged"
    assert (world.find(SeriesCheck, pk=check.pk).declared, due("02110")["series_check"]) == (False, "2027-02-03")


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("series_checks", "station,date,line_a,volume_a,line_b,volume_b,reference\n101,2026-02-01,1,8000,2,8001,SC-1"),
        ("changes", "station,from,dso\n101,2026-01-01,NOORD"),
        ("techniques", "technique,accuracy,dso,tso_recognised_on\ntracer,1,NOORD,2020-01-01"),
        ("parties", "code,name,role,corrective_days\nNOORD,Net Noord,dso,365"),
    ],
)
def test_a_dsos_file_cannot_do_what_its_forms_cannot(noord, table, text):
    assert [place[:2] for place in errors(send(noord, {table: text}))] == [(table, 2)]


def test_only_the_admins_file_creates_a_party_or_speaks_for_both_sides(tso, admin):
    tables = {
        "stations": "station,dso,series\n7,Net Oost,no",
        "techniques": "technique,accuracy,dso,dso_recognised_on\ntracer,1,NOORD,2020-01-01",
    }
    assert errors(send(tso, tables)) == [("stations", 2, "dso"), ("techniques", 2, "dso_recognised_on")]
    load(admin, tables)
    assert world.find(Station, code="7").dso == world.find(Party, name="Net Oost")
    assert str(world.find(Technique, name="tracer").dso_recognised_on) == "2020-01-01"
