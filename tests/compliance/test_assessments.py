from datetime import UTC, datetime

import pytest

from compliance.assessments import differences
from compliance.models import Control, Cost, Finding, Obligation, Standing
from core.parties.models import Party
from core.scope import unscoped
from stations.models import Meter, Station
from tests import world
from tests.stations.actions import Form, due, meter, placement


@pytest.fixture
def on(fleet, clock):
    """Travels to a day, and gives the statuses that the day's first request is told."""
    api = world.api("TSO")

    def travel(day, hour=11):
        clock.move_to(datetime.fromisoformat(day).replace(hour=hour, tzinfo=UTC))
        statuses = {row["station"]: row["status"] for row in world.rows(api, "statuses")}
        assert list(differences()) == []
        return statuses

    return travel


def test_a_station_is_overdue_from_belgian_midnight_after_its_due_date(on):
    assert on("2027-02-01", hour=22)["101"] == "due_soon"
    assert on("2027-02-01", hour=23)["101"] == "overdue"


def test_a_clock_that_is_set_back_gives_that_days_answer(on):
    assert on("2026-12-02")["101"] == "ok"
    assert on("2026-12-03")["101"] == "due_soon"


def test_a_new_year_brings_the_last_years_volume_into_force(tso, on):
    Form(tso, "volume-add", "102").save(year="2026", volume="5000000")
    assert on("2026-12-31")["102"] == "overdue"
    assert on("2027-01-01")["102"] == "exempt"


def test_a_future_swap_and_change_take_effect_on_their_days(tso, on):
    Form(tso, "placement-swap", placement("N-3")).save(serial="ZUID-SPARE", installed_on="2027-01-10")
    Form(tso, "change-add", "102").save(**{"from": "2027-01-20"}, series="yes")
    on("2027-01-09")
    assert due("102") == {"N-3": "2025-06-01"}
    on("2027-01-10")
    assert due("102") == {"ZUID-SPARE": "2042-01-10"}
    on("2027-01-20")
    assert due("102") == {"ZUID-SPARE": "2057-01-10", "series_check": "2028-01-20", "station_control": "2042-01-10"}


def test_a_future_move_hands_over_the_station_and_its_meter_on_its_day(admin, on):
    Form(admin, "change-add", "102").save(**{"from": "2027-01-10"}, dso="ZUID")
    zuid = world.api("ZUID")
    on("2027-01-09")
    assert world.due(zuid, "102") == {}
    on("2027-01-10")
    assert world.due(zuid, "102") == {("meter_control", "N-3"): "2025-06-01"}
    assert world.find(Meter, serial="N-3").keeper.code == "ZUID"


def test_an_agreements_settings_move_only_its_own_dsos_dates(tso):
    Form(tso, "control-add", meter("N-3")).save(date="2026-12-01", kind="recalibration", outcome="fail")
    world.load({"parties": "code,name,role,series_interval,corrective_days\nNOORD,Net Noord,dso,calendar_year,30"})
    assert (due("101")["series_check"], due("90201")["series_check"]) == ("2027-12-31", "2027-06-01")
    assert due("102")["corrective N-3"] == "2026-12-31"
    assert list(differences()) == []


def test_an_in_service_check_is_judged_by_the_dso_of_the_station_where_it_was_made(admin):
    Form(admin, "control-add", meter("N-3")).save(
        date="2024-01-01", kind="in_service_check", technique="spin test", outcome="pass"
    )
    Form(admin, "placement-remove", placement("N-3")).save(removed_on="2026-07-01")
    Form(admin, "placement-swap", placement("ZUID-2")).save(serial="N-3")
    assert due("90201")["N-3"] == "2034-01-01"
    Form(admin, "change-add", "102").save(**{"from": "2023-01-01"}, dso="ZUID")
    assert due("90201")["N-3"] == "2040-06-01"


# A fails at station 1 and is a witness for C at 2. C is a witness for E at 3, and E then moves to 4.
CHAIN = {
    "stations": "station,dso,series\n1,Noord,yes\n2,Noord,yes\n3,Zuid,yes\n4,Zuid,no",
    "meters": """station,line,serial,installed_on,removed_on
        1,1,A,2020-01-01,2026-02-01
        1,2,B,2020-01-01,
        2,1,C,2020-01-01,2026-04-01
        2,2,D,2020-01-01,2026-02-01
        2,2,A,2026-02-01,
        3,1,E,2020-01-01,2026-06-01
        3,2,F,2020-01-01,2026-04-01
        3,2,C,2026-04-01,
        4,1,E,2026-06-01,""",
    "series_checks": """station,date,line_a,volume_a,line_b,volume_b
        2,2026-01-10,1,100,2,105
        3,2026-01-10,1,100,2,105
        2,2026-03-01,1,100,2,100
        3,2026-05-01,1,100,2,100""",
}


def test_doubt_runs_along_a_chain_of_witnesses_across_stations(empty):
    world.load(CHAIN)
    tso = world.portal("TSO")
    assert due("4") == {"E": "2035-01-01"}
    Form(tso, "series-check-add", "1").save(date="2026-01-05", volume_a="100", volume_b="105")
    assert due("2")["corrective A"] == "2026-04-05"
    assert due("4") == {"E": "2035-01-01", "corrective E": "2026-04-10"}
    tomorrow = world.due(world.api("ZUID"), "4", as_of="2026-12-26")
    assert tomorrow["corrective", "E"] == "2026-04-10"
    Form(tso, "control-add", meter("A")).save(date="2026-01-20", kind="revision", outcome="pass")
    assert due("4") == {"E": "2035-01-01"}


def zuid():
    return Party.objects.get(code="ZUID")


@pytest.mark.parametrize(
    ("tamper", "named"),
    [
        (lambda: Obligation.objects.filter(serial="N-3").update(due="2035-06-01"), "102"),
        (lambda: Obligation.objects.filter(serial="N-2").delete(), "101"),
        (lambda: Standing.objects.filter(station__code="102").update(status="ok"), "102"),
        (lambda: Finding.objects.filter(station__code="90201").delete(), "90201"),
        (lambda: Control.objects.filter(meter__serial="N-3").update(outcome="info", date="1999-01-01"), "N-3"),
        (lambda: Station.objects.filter(code="102").update(current_dso=zuid()), "102"),
        (lambda: Cost.objects.filter(reference="INV-1").update(dso=zuid()), "101"),
    ],
)
def test_a_tampered_row_is_found(fleet, tamper, named):
    with unscoped():
        tamper()
    assert any(f" {named} " in difference for difference in differences())
