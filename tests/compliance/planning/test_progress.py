"""A plan ends when its work is done, whichever way the due date moves."""

from importlib import import_module

import pytest
from django.apps import apps

from compliance.models import Control, SeriesCheck
from compliance.planning.models import Plan
from stations.models import Placement
from tests import world
from tests.compliance.planning.actions import OVERDUE, SERIES_CHECK, plan, plans
from tests.compliance.planning.test_plans import due_row

pytestmark = pytest.mark.usefixtures("fleet")

N_1 = {"station": "101", "kind": "meter_control", "serial": "N-1"}  # due on 1 March 2045
STATION = {"station": "101", "kind": "station_control"}  # due on 1 March 2030
CORRECTIVE = {"station": "101", "kind": "corrective", "serial": "N-1"}


def control(serial="N-1", day="2026-12-20", kind="recalibration", outcome="pass", accredited="yes"):
    world.load({"controls": f"serial,date,kind,outcome,accredited\n{serial},{day},{kind},{outcome},{accredited}"})


def check(day, lines="12", volume=8000):
    readings = {"line_a": lines[0], "volume_a": 8000, "line_b": lines[1], "volume_b": volume}
    response = world.api("TSO").post(
        "/api/v1/series-checks/", {"station": "101", "date": day} | readings, format="json"
    )
    assert response.status_code == 201, response.content


def third_line():
    world.load({"meters": "station,line,serial,installed_on\n101,3,N-4,2015-03-01"})
    check("2026-02-03", "23")


def swap(serial, day="2026-12-20"):
    values = {"station": "101", "line": "1", "serial": serial, "installed_on": day}
    response = world.api("TSO").post("/api/v1/swaps/", values, format="json")
    assert response.status_code == 201, response.content


def dues():
    return [row["due"] for row in plans()]


def test_work_that_brings_the_due_date_forward_ends_the_plan_and_the_next_can_be_planned():
    plan("NOORD", N_1)
    control()
    assert (world.due(world.api("TSO"), "101")["meter_control", "N-1"], plans()) == ("2036-12-20", [])
    plan("NOORD", N_1, "2036-10-01")
    assert dues() == ["2036-12-20"]


def test_a_series_check_is_done_once_every_line_is_checked():
    third_line()
    plan("NOORD")
    check("2026-12-20", "12")
    assert (dues(), due_row()[-1][:11]) == (["2027-02-03"], "15 Jan 2027")
    check("2026-12-21", "23")
    assert (plans(), due_row()[-1]) == ([], "Plan")


def test_a_plan_for_the_last_line_needs_no_second_check_of_the_others():
    third_line()
    check("2026-12-10", "12")
    plan("NOORD")
    check("2026-12-25", "23")
    assert plans() == []


def test_a_line_that_is_added_later_brings_no_plan_back():
    plan("NOORD")
    check("2026-12-20")
    world.load({"meters": "station,line,serial,installed_on\n101,3,N-4,2026-12-24"})
    assert plans() == []


def test_a_failed_check_is_work_done():
    plan("NOORD")
    check("2026-12-20", volume=9000)
    assert plans() == []


@pytest.mark.parametrize("day", ["2026-12-20", "2026-12-25"])
def test_work_that_is_on_record_does_not_end_the_next_plan(day, clock):
    check(day)
    plan("NOORD", date="2027-12-01")
    assert len(plans()) == 1
    clock.move_to("2027-11-15")
    check("2027-11-15")
    assert plans() == []


def test_a_declared_pass_ends_the_plan_once_the_tso_confirms_it():
    plan("NOORD")
    world.load({"series_checks": "station,date,verdict,declared\n101,2026-12-20,pass,yes"})
    assert len(plans()) == 1
    target = f"/api/v1/series-checks/{world.find(SeriesCheck, date='2026-12-20').pk}/"
    assert world.api("TSO").patch(target, {"declared": False}, format="json").status_code == 200
    assert plans() == []


@pytest.mark.parametrize("fields", [{"outcome": "fail"}, {"outcome": "info"}, {"accredited": "no"}])
def test_a_control_that_does_not_count_leaves_the_plan(fields):
    plan("NOORD", OVERDUE)
    control("N-3", **fields)
    assert dues() == ["2025-06-01"]


@pytest.mark.parametrize("work", [N_1, STATION])
def test_a_plan_is_back_when_its_work_is_voided_or_dated_long_ago(work):
    plan("NOORD", work)
    control()
    assert plans() == []
    api, recorded = world.api("TSO"), f"/api/v1/controls/{world.find(Control, date='2026-12-20').pk}/"
    for day, left in (("2016-12-20", 1), ("2026-12-20", 0)):
        assert api.patch(recorded, {"date": day}).status_code == 200
        assert len(plans()) == left
    assert api.delete(recorded).status_code == 204
    assert len(plans()) == 1


def test_a_due_date_that_moves_without_work_ends_no_plan():
    plan("NOORD", OVERDUE)
    plan("NOORD", SERIES_CHECK, "2027-01-16")
    world.load({"changes": "station,from,series\n102,2026-12-01,yes"})
    check("2026-03-01")
    assert dues() == ["2040-06-01", "2027-03-01"]


def test_a_swap_ends_the_plans_that_it_settles_and_undoing_it_brings_them_back():
    plan("NOORD", N_1)
    plan("NOORD", STATION, "2027-01-16")
    plan("NOORD", SERIES_CHECK, "2027-01-17")
    control("N-SPARE", "2024-05-01", "revision")
    swap("N-SPARE")
    assert dues() == ["2027-02-01"]
    api, placed = world.api("TSO"), world.find(Placement, meter__serial="N-SPARE")
    assert api.delete(f"/api/v1/meters/{placed.pk}/?confirm=true").status_code == 204
    before = world.find(Placement, meter__serial="N-1")
    assert api.patch(f"/api/v1/meters/{before.pk}/", {"removed_on": None}, format="json").status_code == 200
    assert dues() == ["2045-03-01", "2030-03-01", "2027-02-01"]


def test_a_swap_for_an_older_meter_leaves_the_stations_control_planned():
    plan("NOORD", STATION)
    control("N-SPARE", "2010-05-01", "revision")
    swap("N-SPARE")
    assert dues() == ["2030-03-01"]


def test_a_corrective_plan_ends_with_the_doubt_and_is_not_that_of_the_next_failure():
    check("2026-12-01", volume=9000)
    plan("NOORD", CORRECTIVE)
    check("2026-12-05")  # it only happens to pass
    assert dues() == ["2027-03-01"]
    control(day="2026-12-10", kind="revision")
    assert plans() == []
    check("2026-12-20", volume=9000)
    assert plans() == []
    plan("NOORD", CORRECTIVE)
    assert dues() == ["2027-03-20"]


def test_the_upgrade_ends_and_keeps_stored_plans_by_their_work():
    third_line()
    control("N-2", "2026-12-25")
    for day, work in enumerate((SERIES_CHECK, N_1, N_1 | {"serial": "N-2"}, OVERDUE), 10):
        plan("NOORD", work, f"2027-01-{day}")
    check("2026-12-20", "12")
    control("N-1")
    control("N-3", kind="revision")
    Plan._base_manager.update(counts_from="2000-01-01")
    import_module("compliance.planning.migrations.0002_counts_from").fill_counts_from(apps, None)
    import_module("compliance.planning.migrations.0006_renew_plans").have_plans_renewed(apps, None)
    assert [(row["kind"], row["serial"]) for row in plans()] == [("series_check", None), ("meter_control", "N-2")]
