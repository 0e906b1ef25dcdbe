from decimal import Decimal

import pytest

from stations.models import Change, Line, Station, Volume
from tests import world
from tests.stations.actions import Form, due, line, stored


def test_a_dso_adds_a_station_a_line_and_a_meter_and_gets_a_due_date(noord):
    Form(noord, "station-add").save(station="007", series="no", annual_volume="5 000 001", pressure_max="14.7")
    Form(noord, "line-add", "007").save(line="A")
    Form(noord, "line-place", line("007", "A")).save(serial="0042", installed_on="2020-02-29")
    station = world.find(Station, code="007")
    assert (station.dso.code, station.pressure_max) == ("NOORD", Decimal("14.7"))
    assert world.find(Volume, station=station, year=2025).volume == 5_000_001
    assert due("007") == {"0042": "2035-02-28"}


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"station": "90201"}, "station"),
        ({"series": ""}, "series"),
        ({"ean": "12345"}, "ean"),
        ({"pressure_max": "4", "pressure_min": "5"}, "pressure_min"),
        ({"annual_volume": "much"}, "annual_volume"),
    ],
)
def test_a_new_stations_fault_is_shown_at_its_field(tso, typed, field):
    sound = {"station": "7", "dso": "NOORD", "series": "no", "gos": "New GOS", "annual_volume": "6000000"}
    assert Form(tso, "station-add").refused(**sound | typed).keys() == {field}


def test_a_second_submit_adds_no_second_station(noord):
    form = Form(noord, "station-add")
    form.save(station="7", series="no")
    assert form.refused(station="7", series="no").keys() == {"station"}


@pytest.mark.parametrize("who", [("TSO", "admin"), ("TSO", "engineer"), ("NOORD", "engineer")])
def test_saving_a_station_as_it_is_shown_changes_nothing(fleet, who):
    client, before = world.portal(*who), stored()
    Form(client, "station-edit", "101").save()
    assert stored() == before


def test_a_stale_station_form_does_not_overwrite_a_colleague(tso, noord):
    late = Form(noord, "station-edit", "102")
    Form(tso, "station-edit", "102").save(name="Marche")
    assert "Someone else" in late.refused(409, remarks="painted")["__all__"]


def test_correcting_the_series_set_up_moves_the_term_to_the_other_column(tso):
    Form(tso, "station-edit", "101").save(series="no")
    assert due("101") == {"N-1": "2030-03-01", "N-2": "2030-03-01"}


def test_a_correction_goes_to_the_change_that_gives_todays_value(tso):
    Form(tso, "change-add", "101").save(**{"from": "2024-01-01"}, series="no")
    Form(tso, "station-edit", "101").save(series="yes")
    assert world.find(Change, since="2024-01-01").series is True
    assert due("101")["N-1"] == "2045-03-01"


def test_emptying_a_changed_value_does_not_bring_back_the_one_before(tso):
    Form(tso, "change-edit", world.find(Change, station__code="101").pk).save(metering_owner="tso")
    assert Form(tso, "station-edit", "101").refused(operator="").keys() == {"operator"}


def test_a_renumbered_station_keeps_its_due_dates(tso):
    Form(tso, "station-edit", "102").save(station="0102")
    assert due("0102") == {"N-3": "2025-06-01"}


def test_a_station_has_no_obligations_from_its_closing_day(tso):
    Form(tso, "station-edit", "102").save(closed_on="2026-12-26")
    assert due("102") == {"N-3": "2025-06-01"}
    Form(tso, "station-edit", "102").save(closed_on="2026-12-25")
    assert due("102") == {}


def test_gaining_a_series_set_up_starts_the_series_clock_until_the_change_is_deleted(tso):
    Form(tso, "change-add", "102").save(**{"from": "2026-04-01"}, series="yes")
    assert due("102") == {"N-3": "2040-06-01", "series_check": "2027-04-01", "station_control": "2025-06-01"}
    Form(tso, "change-delete", world.find(Change, station__code="102").pk).save()
    assert due("102") == {"N-3": "2025-06-01"}


@pytest.mark.parametrize("typed", [{"from": "2024-01-01"}, {"from": "2020-01-01", "series": "no"}])
def test_an_empty_change_and_a_second_on_one_day_are_refused(tso, typed):
    assert Form(tso, "change-add", "101").refused(**typed).keys() == {"from"}


def test_the_latest_past_years_volume_decides_the_scope(tso):
    volume = world.find(Volume, station__code="102").pk
    Form(tso, "volume-edit", volume).save(volume="5000000")
    Form(tso, "volume-add", "102").save(year="2026", volume="9000000")
    assert due("102") == {}
    assert Form(tso, "volume-add", "102").refused(year="2025", volume="1").keys() == {"year"}
    Form(tso, "volume-delete", volume).save()
    assert due("102") == {"N-3": "2025-06-01"}


def test_a_renamed_line_keeps_its_checks_and_cannot_take_anothers_name(noord):
    pk = line("101", "1")
    assert Form(noord, "line-edit", pk).refused(line="2").keys() == {"line"}
    Form(noord, "line-edit", pk).save(line="East")
    assert world.find(Line, pk=pk).name == "East"
    assert due("101")["series_check"] == "2027-02-01"


def test_only_the_admin_moves_a_station_or_undoes_a_move(tso, admin):
    api, move = world.api("TSO"), {"from": "2026-07-01", "dso": "ZUID"}
    assert api.post("/api/v1/changes/", move | {"station": "102"}, format="json").status_code == 403
    assert api.patch("/api/v1/stations/102/", {"dso": "ZUID"}, format="json").status_code == 403
    Form(admin, "change-add", "102").save(**move)
    pk = world.find(Change, station__code="102").pk
    Form(tso, "change-edit", pk).refused(403, **{"from": "2027-07-01"})
    Form(tso, "change-delete", pk).refused(403)
    assert world.due(world.api("ZUID"), "102") == {("meter_control", "N-3"): "2025-06-01"}
    assert world.due(world.api("NOORD"), "102") == {}
