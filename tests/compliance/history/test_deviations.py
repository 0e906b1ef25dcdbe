import pytest

from compliance.models import SeriesCheck
from tests import world
from tests.core.exchange.inbox import load, said, send

THIRD_LINE = {"meters": "station,line,serial,installed_on\n101,3,N-9,2015-03-01"}
SWAP = {"meters": "station,line,serial,installed_on,removed_on\n101,2,N-2,2015-03-01,2026-09-01\n101,2,N-9,2026-09-01,"}


def checks(*rows):
    return {"series_checks": "\n".join(["station,date,Afwijking (%)", *rows])}


def post(**values):
    return world.api("TSO").post("/api/v1/series-checks/", {"station": "101", "date": "2026-12-01"} | values)


@pytest.mark.parametrize(
    ("deviation", "verdict", "shown"),
    [("1", "pass", "1.00"), ("-1", "pass", "1.00"), ("0", "pass", "0.00"), ("-1.00000001", "fail", "1.000001")],
)
def test_up_to_and_including_one_percent_passes_with_either_sign(fleet, deviation, verdict, shown):
    row = post(deviation=deviation).json()
    assert (row["verdict"], row["deviation_percent"], row["serial_a"], row["serial_b"]) == (
        verdict,
        shown,
        "N-1",
        "N-2",
    )


@pytest.mark.parametrize(
    ("values", "column"),
    [
        ({"deviation": "1.2", "verdict": "pass"}, "verdict"),
        ({"deviation": "0.5", "line_a": "1"}, "line_b"),
        ({"deviation": "0.5", "line_a": "1", "line_b": "2", "volume_a": "1002", "volume_b": "1000"}, "deviation"),
    ],
)
def test_a_deviation_that_contradicts_the_rest_is_refused(fleet, values, column):
    answer = post(**values)
    assert (answer.status_code, column in answer.text) == (400, True)


def test_a_failed_deviation_opens_a_case_and_a_correction_closes_it(fleet):
    load(world.portal("TSO"), checks("101,nov 2026,-1.4%"))
    api, pk = world.api("TSO"), world.find(SeriesCheck, verdict="fail").pk
    assert world.due(api, "101")["corrective", "N-2"] == "2027-01-30"
    page = world.portal("NOORD").get(f"/series-checks/{pk}/").text
    assert "In doubt since Nov\xa02026" in page
    assert "Failed: the meters are 1.40% apart" in page
    assert api.patch(f"/api/v1/series-checks/{pk}/", {"deviation": "-0.4"}).json()["verdict"] == "pass"
    assert world.rows(api, "cases") == []


@pytest.mark.parametrize("register", [THIRD_LINE, SWAP])
def test_where_the_pair_is_not_certain_a_pass_names_no_meters_and_a_failure_is_refused(fleet, register):
    world.load(register)
    portal = world.portal("TSO")
    assert "N-1, N-2, N-9. Give its lines" in said(send(portal, checks("101,2026-Q3,1.4")))
    file = load(portal, checks("101,2026-Q3,0.4"))
    assert ("counts for all lines" in said(file)) == (register is THIRD_LINE)
    assert world.find(SeriesCheck, date="2026-07-01").meter_a is None
    assert world.due(world.api("TSO"), "101")["series_check", None] == "2027-07-01"
    assert "Meters not known" in portal.get("/stations/101/drift/").text


def test_a_failure_from_before_the_known_meters_asks_for_the_earlier_one(fleet):
    assert "Add the earlier meter" in said(send(world.portal("TSO"), checks("101,2012,1.4")))


def test_a_failure_and_a_pass_of_one_year_stay_two_checks(fleet):
    load(world.portal("TSO"), checks("101,2026,1.4"))
    assert sorted(row["verdict"] for row in world.rows(world.api("TSO"), "series-checks", station="101")) == [
        "fail",
        "pass",
    ]


def test_a_flat_lists_last_check_and_that_years_deviation_are_one_check(empty):
    flat = """station,dso,series,line,serial,installed_on,last_series_check
        7,N,yes,1,A,2001,2025-10-14
        ,,,2,B,2001,"""
    world.load(tables := checks("7,2025,-0.02") | {"list": flat})
    again = send(world.portal("TSO", "admin"), tables)
    assert (again.report["edits"], said(again)) == ([], "")
    rows = world.rows(world.api("TSO"), "series-checks")
    assert [(row["date"], row["deviation"], row["serial_a"]) for row in rows] == [("2025-10-14", "-0.02", "A")]


def test_a_dsos_deviation_is_declared_and_does_not_count_yet(fleet):
    load(world.portal("NOORD"), checks("101,nov 2026,0.4"))
    assert world.find(SeriesCheck, date="2026-11-01").declared
    assert world.due(world.api("NOORD"), "101")["series_check", None] == "2027-02-01"


def test_deviations_join_the_drift_and_its_trend_runs_to_the_next_check(department):
    ((drift, _title, _plot),) = world.portal("NOORD").get("/stations/41000/drift/").context["pairs"]
    assert (drift.serials, [each.percent for each in drift.points]) == (("M-11", "M-12"), [0.21, 0.34, 0.48, 0.66])
    # 0.199 in 2022, and 0.149 more each year.
    assert (str(drift.trend[1].date), round(drift.trend[1].percent, 2)) == ("2027-03-10", 0.97)


def test_the_form_takes_a_rough_date_and_a_deviation(fleet):
    typed = {"date": "okt 2026", "line_a": "2", "line_b": "1", "deviation": "-0,3", "remark": "From the logbook"}
    page = world.portal("TSO").post("/stations/101/new/series-check/", typed, follow=True).text
    assert "of meter N-2 on line 2 against meter N-1 on line 1" in page
    assert "From the logbook" in page
    assert "Sign and issue" not in page
