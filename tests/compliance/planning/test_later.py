"""Plans for the series checks after the next one. Station 101's next is due on 1 February 2027."""

from datetime import date
from itertools import islice

import pytest

from compliance.models import SeriesCheck
from compliance.planning.later import checks_from
from core.parties.models import Agreement
from tests import world
from tests.compliance.planning.actions import plan, plans, post, record_check
from tests.pages import links, table_rows, text_of


def chain():
    return [(row["ahead"], row["date"], row["due"]) for row in plans()]


def record(clock, day):
    clock.move_to(f"{day} 12:00")
    record_check(day)


@pytest.fixture
def three(fleet):
    days = "2027-01-15", "2027-12-10", "2028-11-20"
    return [plan("TSO", date=day, ahead=ahead) for ahead, day in enumerate(days)]


@pytest.mark.parametrize(
    ("due", "interval", "planned", "expected"),
    [
        ("2027-02-01", "year", None, ["2028-02-01", "2029-02-01"]),
        ("2027-02-01", "year", "2027-01-15", ["2028-01-15", "2029-01-15"]),
        ("2025-02-01", "year", None, ["2027-12-25", "2028-12-25"]),
        ("2027-12-31", "calendar_year", "2027-03-01", ["2028-12-31", "2029-12-31"]),
        ("2027-12-31", "calendar_year", "2026-12-28", ["2028-12-31", "2029-12-31"]),
        ("2027-12-31", "calendar_year", "2028-01-05", ["2029-12-31", "2030-12-31"]),
    ],
)
def test_a_later_check_falls_due_an_interval_after_the_one_before(due, interval, planned, expected):
    own = [{"date": date.fromisoformat(planned), "applies_from": None}] if planned else []
    checks = checks_from(date.fromisoformat(due), interval, own, world.TODAY)
    assert [str(each.due) for each in islice(checks, 1, 3)] == expected


def test_a_later_plan_becomes_the_next_when_the_check_before_is_recorded_and_not_if_that_is_voided(three, clock):
    before = chain()
    assert before == [(0, "2027-01-15", "2027-02-01"), (1, "2027-12-10", "2028-01-15"), (2, "2028-11-20", "2028-12-10")]
    record(clock, "2027-01-12")
    assert chain() == [(0, "2027-12-10", "2028-01-12"), (1, "2028-11-20", "2028-12-10")]
    assert post("TSO", date="2027-12-01").status_code == 400
    check = world.find(SeriesCheck, date="2027-01-12")
    assert world.api("TSO").delete(f"/api/v1/series-checks/{check.pk}/").status_code == 204
    assert chain() == before


def test_later_due_dates_follow_the_plan_before_when_it_moves_or_goes(three, clock):
    client = world.api("TSO")
    (warning,) = client.patch(three[1], {"date": "2027-11-10"}).json()["warnings"]
    assert warning == "The check after this one then falls due on 2028-11-10, but is planned on 2028-11-20."
    client.delete(three[0])
    assert chain() == [(1, "2027-11-10", "2028-02-01"), (2, "2028-11-20", "2028-11-10")]
    # A check that is put off for months must not end the plan after it as well.
    plan("TSO", date="2027-09-01")
    record(clock, "2027-09-01")
    assert chain() == [(0, "2027-11-10", "2028-09-01"), (1, "2028-11-20", "2028-11-10")]


def test_a_finished_plan_is_replaced_and_the_later_ones_stay(three, clock):
    record(clock, "2027-01-15")
    world.api("TSO").delete(three[1])
    plan("TSO", date="2027-12-20")
    assert chain() == [(0, "2027-12-20", "2028-01-15"), (1, "2028-11-20", "2028-12-20")]


def test_a_former_later_plan_ends_with_work_on_the_day_that_it_was_moved_to(three, clock):
    record(clock, "2027-01-15")
    assert world.api("TSO").patch(three[1], {"date": "2027-06-01"}).status_code == 200
    record(clock, "2027-06-01")
    assert [row["date"] for row in plans()] == ["2028-11-20"]


def test_plans_keep_their_order_when_the_interval_becomes_the_calendar_year(fleet):
    plan("TSO")
    plan("TSO", date="2028-01-10", ahead=1)
    admin = world.api("TSO", "admin")
    assert admin.patch("/api/v1/agreements/NOORD/", {"series_interval": "calendar_year"}).status_code == 200
    assert world.find(Agreement, dso__code="NOORD").series_interval == "calendar_year"
    assert chain() == [(0, "2027-01-15", "2027-12-31"), (1, "2028-01-10", "2028-12-31")]
    assert list(post("TSO", date="2028-12-01", ahead=2).json()) == ["date"]


def test_the_due_list_and_the_year_keep_expected_checks_apart_from_due_ones(fleet):
    plan("TSO", date="2027-12-10", ahead=1)
    client = world.portal("NOORD")
    page = client.get("/due/?kind=series_check&later_until=2028-12-31")
    assert [(row[0], row[1], row[-1][:11]) for row in table_rows(page)] == [
        ("1 Feb 2027", "Due soon", "Plan"),
        ("1 Feb 2028", "Expected", "10 Dec 2027"),
        ("10 Dec 2028", "Expected", "Plan"),
    ]
    assert len([each for each in links(page) if "/plan/" in each and "ahead=2" in each]) == 1
    assert client.get("/due/?later_until=soon").status_code == 400
    for year, expected in ((2027, [["February", "0", "1", "1"], ["December", "1", "0", "0"]]), (2028, [])):
        rows = table_rows(client.get("/planning/year/", {"year": year}))
        assert [row for row in rows if row[1:] != ["0"] * 3] == expected


def test_a_check_that_is_seven_months_late_ends_only_its_own_plan(three, clock):
    record(clock, "2027-09-01")
    assert chain() == [(0, "2027-12-10", "2028-09-01"), (1, "2028-11-20", "2028-12-10")]


def test_once_a_plan_is_the_next_an_early_check_ends_it_but_a_repeat_of_the_last_does_not(three, clock):
    record(clock, "2027-01-15")
    record(clock, "2027-03-01")
    assert len(plans()) == 2
    record(clock, "2027-08-02")
    assert chain() == [(0, "2028-11-20", "2028-08-02")]


def test_a_later_due_date_moves_on_while_the_check_before_it_is_not_done(three, clock):
    clock.move_to("2027-03-01 12:00")
    assert chain()[1] == (1, "2027-12-10", "2028-03-01")
    assert "Due on 1 Mar 2028" in text_of(world.portal("TSO").get("/planning/board/?from=2027-12-06"))


def test_a_plan_that_a_void_puts_four_checks_ahead_keeps_its_place(three, clock):
    plan("TSO", date="2029-11-05", ahead=3)
    record(clock, "2027-01-15")
    plan("TSO", date="2030-11-04", ahead=3)
    world.api("TSO").delete(f"/api/v1/series-checks/{world.find(SeriesCheck, date='2027-01-15').pk}/")
    assert chain()[-1] == (4, "2030-11-04", "2030-11-05")
    form = world.portal("TSO").get("/stations/101/plan/?kind=series_check&ahead=4").context["form"]
    assert form.initial["date"] == "2030-11-04"


def test_a_plan_keeps_to_its_check_and_is_warned_of_crowding_the_next(three):
    client = world.api("TSO")
    assert list(client.patch(three[1], {"ahead": 2}).json()) == ["ahead"]
    warnings = client.patch(three[0], {"date": "2027-12-15", "ahead": 0}).json()["warnings"]
    assert "The check after this one is planned on 2027-12-10, which is then too early for it." in warnings


def test_an_expected_check_names_the_day_that_its_due_date_follows_from(three, clock):
    clock.move_to("2027-12-20 12:00")  # the first two plans have passed, and one check is all that can be done today
    rows = table_rows(world.portal("NOORD").get("/due/?status=expected&later_until=2029-12-31"))
    assert [(row[0], row[-2][-12:]) for row in rows] == [
        ("20 Dec 2028", "20 Dec 2027."),
        ("20 Dec 2029", "20 Dec 2028."),
    ]


def test_a_plan_that_is_moved_to_the_wrong_year_and_back_leaves_the_later_ones_with_their_checks(three):
    before = chain()
    for day in ("2028-01-15", "2027-01-15"):
        assert world.api("TSO").patch(three[0], {"date": day}).status_code == 200
    assert chain() == before
