import pytest

from stations.models import Meter, Placement
from tests import world
from tests.stations.actions import Form, due, line, meter, placement


def test_a_swap_starts_the_new_meters_term_but_not_the_series_clock(noord):
    Form(noord, "placement-swap", placement("N-1")).save(installed_on="2026-09-01", serial="N-9", make="Rotor")
    assert due("101") == {
        "N-2": "2045-03-01",
        "N-9": "2056-09-01",
        "series_check": "2027-02-01",
        "station_control": "2041-09-01",
    }
    assert str(world.find(Placement, meter__serial="N-1").removed_on) == "2026-09-01"
    assert world.find(Meter, serial="N-9").make == "Rotor"


def test_a_second_submit_of_a_swap_or_a_removal_is_refused(noord):
    swap, removal = (Form(noord, route, placement("N-3")) for route in ("placement-swap", "placement-remove"))
    swap.save(serial="N-SPARE")
    assert "already removed" in swap.refused(409, serial="N-SPARE")["__all__"]
    assert "already removed" in removal.refused(409)["__all__"]
    assert due("102") == {"N-SPARE": "2041-12-25"}


@pytest.mark.parametrize("day", ["2026-01-01", ""])
def test_a_second_submit_places_no_second_meter(noord, day):
    Form(noord, "line-add", "102").save(line="2")
    form = Form(noord, "line-place", line("102", "2"))
    form.save(serial="N-9", installed_on=day)
    assert form.refused(serial="N-9", installed_on=day).keys() == {"installed_on"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("typed", "field", "cause"),
    [
        ({"installed_on": "2014-01-01"}, "installed_on", "before the placement"),
        ({"installed_on": "2026-01-31"}, "installed_on", "the day of its series check"),
        ({"serial": "N-3"}, "serial", "overlap"),
        ({"serial": "n-1"}, "serial", "same meter"),
        ({"serial": "ZUID-SPARE"}, "serial", "in use"),
    ],
)
def test_a_swap_that_cannot_be_true_is_refused_at_its_field(noord, typed, field, cause):
    errors = Form(noord, "placement-swap", placement("N-1")).refused(**{"serial": "N-9"} | typed)
    assert errors.keys() == {field}
    assert cause in errors[field]


def test_a_line_holds_one_meter_at_a_time(noord):
    form = Form(noord, "line-place", line("102", "1"))
    assert "overlap" in form.refused(serial="N-9", installed_on="2026-01-01")["installed_on"]
    assert "overlap" in form.refused(serial="N-9", installed_on="1990-01-01", removed_on="2000-06-02")["removed_on"]
    form.save(serial="N-9", installed_on="1990-01-01", removed_on="2000-06-01")
    assert due("102") == {"N-3": "2025-06-01"}


def test_a_meter_can_be_removed_on_the_day_of_its_check_but_not_before(noord):
    form = Form(noord, "placement-remove", placement("N-1"))
    assert "before the placement" in form.refused(removed_on="2015-02-28")["removed_on"]
    assert "series check" in form.refused(removed_on="2026-01-31")["removed_on"]
    form.save(removed_on="2026-02-01")
    assert "N-1" not in due("101")


def test_a_moved_meter_keeps_its_start_and_takes_the_new_stations_term(noord):
    Form(noord, "placement-remove", placement("N-1")).save(removed_on="2026-03-01")
    form = Form(noord, "placement-swap", placement("N-3"))
    assert form.refused(serial="N-1", make="Other").keys() == {"make"}
    form.save(serial="N-1")
    assert due("102") == {"N-1": "2030-03-01"}
    assert world.find(Meter, serial="N-1").make == "Turbinex"


def test_a_corrected_placement_moves_the_due_date_and_keeps_the_meter(tso):
    pk, late = meter("N-1"), Form(tso, "placement-edit", placement("N-1"))
    (form := Form(tso, "placement-edit", placement("N-1"))).warned(serial="N-01", installed_on="2016-04-01")
    form.save(correction="rename")
    assert meter("N-01") == pk
    assert (due("101")["N-01"], due("101")["station_control"]) == ("2046-04-01", "2031-04-01")
    late.refused(409, year_built="2014")


def test_a_correction_may_change_only_the_case_of_a_serial_number(noord):
    Form(noord, "placement-edit", placement("N-3")).save(serial="n-3")
    assert due("102") == {"n-3": "2025-06-01"}


def test_a_corrected_date_is_refused_at_the_date_that_was_changed(tso):
    Form(tso, "placement-swap", placement("N-1")).save(installed_on="2026-09-01", serial="N-9")
    form = Form(tso, "placement-edit", placement("N-1"))
    assert form.refused(removed_on="2026-09-02").keys() == {"removed_on"}
    assert form.refused(removed_on="").keys() == {"removed_on"}
    assert form.refused(installed_on="2026-02-02").keys() == {"installed_on"}


def test_naming_another_meter_does_not_give_it_the_first_ones_year(tso):
    Form(tso, "meter-edit", meter("N-3")).save(year_built="1999")
    Form(tso, "meter-edit", meter("N-SPARE")).save(year_built="1990")
    (form := Form(tso, "placement-edit", placement("N-3"))).warned(serial="N-SPARE", installed_on="")
    form.save(correction="replace")
    assert due("102") == {"N-SPARE": "2005-01-01"}


def test_a_deleted_placement_leaves_a_spare_unless_a_check_rests_on_it(tso):
    assert "series check" in Form(tso, "placement-delete", placement("N-1")).refused()["__all__"]
    form = Form(tso, "placement-delete", placement("N-3"))
    form.save()
    assert due("102") == {}
    assert {row["serial"] for row in world.rows(world.api("NOORD"), "spares")} == {"N-3", "N-SPARE"}
    assert form.post().status_code == 404


def test_a_spare_is_in_the_stock_of_the_dso_that_adds_it(noord, tso):
    Form(noord, "meter-add").save(serial="S-1")
    Form(tso, "meter-add").save(serial="S-2")
    assert (world.find(Meter, serial="S-1").keeper.code, world.find(Meter, serial="S-2").keeper) == ("NOORD", None)
    assert Form(tso, "meter-add").refused(serial="s-1").keys() == {"serial"}
    assert Form(noord, "meter-edit", meter("S-1")).refused(serial="S-2").keys() == {"serial"}
