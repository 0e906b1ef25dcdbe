"""In the fleet, 102's control is overdue since 1 June 2025, and the two series stations were checked in 2026 only."""

from datetime import date, timedelta

import pytest

from citygate.demo import lapses as demo
from compliance.assessments import differences
from compliance.models import Lapse, Spell
from core.scope import unscoped
from tests import world
from tests.compliance.lapses.sample_rows import give_rows
from tests.compliance.records.actions import post, rows
from tests.core.exchange.undo.actions import load, undo
from tests.pages import text_of
from tests.stations.actions import Form

pytestmark = pytest.mark.usefixtures("fleet")


def lapses(party="TSO", **query):
    return [(x["station"], x["kind"], x["due"], x["done_on"], x["days_late"]) for x in rows("lapses", party, **query)]


def rates(party, month):
    found = (x for x in rows("compliance-rates", party, **{"from": 2020}) if x["month"] == month)
    return [(x["dso"], x["percent"], x["in_scope"], x["overdue"], x["no_records"]) for x in found]


def test_lapses_follow_the_records_and_the_calendar(clock):
    overdue = "102", "meter_control", "2025-06-01"
    assert lapses("NOORD") == [(*overdue, None, 365 + 207)]
    old = post("TSO", "series-checks", {"station": "101", "date": "2022-03-01", "deviation": "0.1"})["id"]
    gap = "101", "series_check", "2023-03-01", "2026-02-01", 1068
    assert lapses(station="101") == lapses("NOORD", open="no") == lapses(q="chenee") == [gap]
    assert [x[0] for x in lapses("NOORD", sort="days_late")] == ["102", "101"]
    assert lapses("ZUID", station="101") == []

    Form(world.portal("TSO"), "series-check-void", old).save(reason="Wrong station")
    post("TSO", "controls", {"serial": "N-3", "date": "2026-10-01", "kind": "revision", "accredited": True})
    assert lapses("NOORD") == [(*overdue, "2026-10-01", 365 + 122)]
    clock.move_to(world.NOON + timedelta(40))
    assert lapses("NOORD", open="yes") == [("101", "series_check", "2027-02-01", None, 2)]
    assert rows("station-years", station="101", **{"from": 2026})[0]["years"] == {"2026": "on_time", "2027": "missed"}
    assert list(differences()) == []


def test_a_new_users_file_gives_the_lapses_and_years_that_were_worked_out_by_hand(clock):
    file = load(
        {
            "stations": "station,dso,series\n1,NOORD,yes\n2,NOORD,yes\n3,NOORD,yes\n4,NOORD,no\n5,NOORD,yes",
            "meters": """station,line,serial,installed_on
                1,1,A1,2005-04-01
                1,2,B1,2005-04-01
                2,1,A2,2015-04-01
                2,2,B2,2015-04-01
                3,1,A3,2015-04-01
                3,2,B3,2015-04-01
                4,1,A4,2006-04-01
                5,1,A5,2024-04-01
                5,2,B5,2024-04-01""",
            "controls": "serial,date,kind\nA1,2019-04-01,revision\nA4,2024-04-01,revision\nA5,2025-04-01,revision",
            "series_checks": """station,date,line_a,volume_a,line_b,volume_b
                1,2022-06-01,1,1000,2,1001
                1,2026-06-01,1,1000,2,1001
                2,2026-06-01,1,1000,2,1001
                3,2025-06-01,1,1000,2,1001
                5,2025-03-01,1,1000,2,1020
                5,2025-04-10,1,1000,2,1001
                5,2026-04-01,1,1000,2,1001""",
        }
    )

    def past():
        years = {x["station"]: " ".join(x["years"].values()) for x in rows("station-years", **{"from": 2021})}
        return {code: ([x[1:] for x in lapses(station=code)], years[code]) for code in "12345"}

    assert past() == {
        "1": ([("series_check", "2023-06-01", "2026-06-01", 1096)], "no_records on_time missed missed missed late"),
        "2": ([], "no_records " * 5 + "on_time"),
        "3": ([("series_check", "2026-06-01", None, 207)], "no_records " * 4 + "on_time missed"),
        "4": ([("meter_control", "2021-04-01", "2024-04-01", 1096)], "missed missed missed late on_time on_time"),
        "5": ([], "no_records " * 3 + "on_time failed on_time"),
    }
    clock.move_to(world.NOON + timedelta(3))
    assert lapses(station="3")[0][-1] == 210
    assert list(differences()) == []
    undo(file)
    assert {x[0] for x in lapses("NOORD")} == {"102"}


def test_a_lapse_that_the_portal_has_shown_stays_when_the_first_work_is_recorded(clock):
    world.load(
        {
            "stations": "station,dso,series\n103,NOORD,no",
            "meters": "station,line,serial,installed_on\n103,1,N-4,1990-01-01",
        }
    )
    clock.move_to(world.NOON + timedelta(3))
    post("TSO", "controls", {"serial": "N-4", "date": "2026-12-26", "kind": "revision", "accredited": True})
    assert [x[2:4] for x in lapses(station="103")] == [("2005-01-01", "2026-12-26")]


@pytest.mark.parametrize(("model", "change"), [(Lapse, {"due": date(2025, 6, 2)}), (Spell, {"state": "compliant"})])
def test_verify_finds_an_altered_past(model, change):
    with unscoped():
        model.objects.filter(station__code="102").update(**change)
    assert ["station 102" in line for line in differences()] == [True]


def test_a_month_counts_for_the_dso_of_its_last_day_and_no_dso_sees_anothers_rate():
    give_rows("ZUID")
    world.load({"changes": "station,from,dso\n90201,2025-07-01,NOORD"})
    assert rates("TSO", "2025-05") == [("NOORD", "100.0", 1, 0, 1), ("ZUID", "0.0", 1, 1, 0)]
    assert rates("NOORD", "2025-05") == [("NOORD", "100.0", 1, 0, 1)]
    assert rates("ZUID", "2025-05") == []
    assert rates("TSO", "2025-07") == [("NOORD", "0.0", 2, 2, 1)]
    assert lapses("NOORD", station="90201")[0] == ("90201", "series_check", "2023-03-01", "2026-06-01", 1188)
    assert lapses("ZUID") == []
    browser = world.portal("NOORD", "reader")
    for path in ("/history/", "/lapses/", "/history/rate/?from=2020", "/history/rate/?dso=ZUID"):
        assert "Net Zuid" not in browser.get(path).text


def test_todays_rate_is_the_dashboards():
    world.load({"stations": "station,dso,series\n103,NOORD,no"})
    # 101 is in order, 102 overdue, and 103 incomplete. ZUID's last control was more than 15 years ago.
    assert rates("TSO", "2026-12") == [("NOORD", "33.3", 3, 1, 0), ("ZUID", "0.0", 1, 1, 0)]
    browser = world.portal("TSO")
    assert browser.get("/").context["fleet"]["rate"].startswith("25.0")
    assert "Dec 2026 25.0 4 1 2 1 0 33.3 0.0" in " ".join(text_of(browser.get("/history/rate/")).split())


def test_an_incomplete_station_lowers_the_earlier_months_as_it_does_today():
    world.load(
        {"stations": "station,dso,series\n103,NOORD,no", "meters": "station,line,serial,installed_on\n103,1,N-4,"}
    )
    assert rates("NOORD", "2026-11") == rates("NOORD", "2026-12") == [("NOORD", "33.3", 3, 1, 0)]


def test_the_chart_says_when_most_stations_have_no_records():
    browser = world.portal("NOORD")
    assert "says little" not in browser.get("/history/rate/").text
    world.load({"stations": "station,dso,series\n103,NOORD,no"})
    assert "says little" in browser.get("/history/rate/").text


def test_the_grid_is_filtered_and_exported_by_the_years_that_it_shows():
    give_rows("NOORD")
    browser = world.portal("NOORD", "reader")

    def exported(**query):
        return browser.get("/history/", query | {"export": "csv"}).content.decode("utf-8-sig").splitlines()

    assert exported(**{"from": 2021, "until": 2023}) == [
        "Station,Name,Lapses,2021,2022,2023",
        "101,Chênée,1,No records,On time,Missed",
        "102,Aye,1,On time,On time,On time",
    ]
    assert [line[:3] for line in exported(result="missed", until=2024)[1:]] == ["101"]
    assert [line[:3] for line in exported(result="missed")[1:]] == ["101", "102"]
    for query in ({"from": "x"}, {"until": 2027}, {"from": 2025, "until": 2024}, {"result": "fine"}):
        assert browser.get("/history/", query).status_code == 400
        assert world.api("NOORD").get("/api/v1/station-years/", query).status_code == 400


def test_the_stations_page_says_whether_it_was_ever_late():
    def answer(code):
        return " ".join(text_of(world.portal("NOORD", "reader").get(f"/stations/{code}/")).split())

    assert "never late, by its records. Its history is known from 1 Feb 2026." in answer("101")
    assert "Meter control, meter N-3: due on 1 Jun 2025, still overdue after 572 days." in answer("102")


def test_the_demo_has_stations_that_are_in_order_but_were_late():
    world.load({"parties": "code,name,role\nPOLDER,P,dso\nHEIDE,H,dso\nCOLLINES,C,dso"})
    with unscoped():
        demo.install(world.TODAY, {})
    for code, kind in (("59001", "series_check"), ("69001", "meter_control"), ("79001", "corrective")):
        assert {x[1] for x in lapses(station=code)} == {kind}
        assert rows("statuses", station=code)[0]["status"] == "ok"
