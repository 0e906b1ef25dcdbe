"""Worked cases. All stations lie on one road north from the base, where a km takes a minute."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from common.faults import Refused
from common.working_days import WorkingDays
from compliance.planning.solver import solve
from compliance.planning.solver.problem import Fixed, Person, Problem, Rules, Site, Task
from compliance.planning.solver.travel import shortest_round
from tests.compliance.planning.solver.reference import BASE, north

SITES = {str(km): Site(north(km)) for km in (10, 20, 30, 40, 89, 91, 179, 181)} | {"?": Site(None), "??": Site(None)}
ANN = Person(BASE)


def day(text):
    return date.fromisoformat(text if len(text) > 5 else f"2027-{text}")


def days(first, last):
    return frozenset(day(first) + timedelta(step) for step in range((day(last) - day(first)).days + 1))


def task(station, due, minutes=180, **more):
    return Task((station, due, minutes), station, day(due), minutes, **more)


def plan(*tasks, first="01-01", last="12-31", people=None, sites=SITES, **more):
    return solve(Problem(tasks, sites, {"Ann": ANN} if people is None else people, day(first), day(last), **more))


def trips(solution):
    return [(f"{each.date:%m-%d}", *sorted(stop.station for stop in each.stops)) for each in solution.trips]


def causes(solution):
    return [str(each.cause) for each in solution.unplaced]


def test_a_check_is_on_the_last_day_that_is_possible():
    # 17 May is Whit Monday.
    assert trips(plan(task("10", "05-17"))) == [("05-14", "10")]
    closed, away = WorkingDays(frozenset({day("05-14")})), {"Ann": Person(BASE, away=days("05-13", "05-13"))}
    declined = task("10", "05-17", refused=days("05-12", "05-12"))
    assert trips(plan(declined, days=closed, people=away)) == [("05-11", "10")]
    assert trips(plan(task("10", "05-17"), rules=Rules(spare_days=7))) == [("05-10", "10")]


def test_checks_share_a_trip_if_their_windows_meet_and_the_day_is_long_enough():
    # 30 April is 60 days before 29 June.
    shared = plan(task("10", "04-30"), task("89", "06-29"))
    assert (trips(shared), shared.km, shared.trips[0].minutes) == ([("04-30", "10", "89")], pytest.approx(178), 538)
    assert shared.bound == pytest.approx(178, abs=0.02)
    assert trips(plan(task("10", "04-30"), task("89", "06-30"))) == [("04-30", "10"), ("06-30", "89")]
    assert trips(plan(task("10", "04-30"), task("91", "06-29"))) == [("04-30", "10"), ("06-29", "91")]


def test_the_km_come_before_a_late_date_and_a_late_date_decides_between_equal_km():
    tasks = task("10", "06-01"), task("30", "06-02"), task("20", "06-29"), task("40", "06-30")
    assert trips(plan(*tasks)) == [("06-01", "10", "20"), ("06-02", "30", "40")]
    assert trips(plan(*tasks, sites=dict.fromkeys(SITES, SITES["10"]))) == [
        ("06-01", "10", "30"),
        ("06-29", "20", "40"),
    ]


def test_overdue_work_comes_first_and_the_oldest_leads():
    solution = plan(task("91", "2026-12-01"), task("179", "2026-06-01"), task("89", "01-05"), task("40", "01-06"))
    assert trips(solution) == [("01-04", "179"), ("01-05", "91"), ("01-06", "40", "89")]
    assert trips(plan(task("10", "01-02"))) == [("01-04", "10")]


def test_only_a_check_whose_last_day_went_to_overdue_work_is_planned_late():
    overdue, first_day = task("179", "2026-06-01"), task("91", "01-04")
    assert trips(plan(overdue, first_day)) == [("01-04", "179"), ("01-05", "91")]
    assert causes(plan(overdue, first_day, last="01-04")) == [
        "Overdue work comes first, and no technician has time left from 2027-01-04 to 2027-01-04."
    ]
    assert len(plan(task("179", "01-04"), first_day).unplaced) == 1


def test_a_longer_drive_is_made_so_that_nothing_is_late():
    people = {"Ann": ANN, "Bob": Person(north(-80))}
    solution = plan(task("91", "01-04"), task("179", "01-04"), people=people)
    assert [(each.person, round(each.km)) for each in solution.trips] == [("Ann", 358), ("Bob", 342)]


def test_people_from_one_base_get_an_even_load():
    tasks = [task("179", f"{month:02}-15") for month in (1, 4, 7, 10)]
    for bob in (ANN, Person(BASE, frozenset({"north"}))):
        assert (
            sorted(x.person for x in plan(*tasks, people={"Ann": ANN, "Bob": bob}).trips) == ["Ann"] * 2 + ["Bob"] * 2
        )


def test_a_region_matches_whatever_its_case_and_accents():
    people = {"Ann": Person(BASE, frozenset({"Namur"})), "Bob": Person(north(-50), frozenset({"LIEGE "}))}
    sites = {"10": Site(north(10), "Liège"), "20": Site(north(20), "Hainaut"), "30": Site(north(30))}
    solution = plan(task("10", "03-01"), task("20", "06-01"), task("30", "09-01"), people=people, sites=sites)
    assert [each.person for each in solution.trips] == ["Bob", "Ann"]
    assert causes(solution) == ["No technician works in the region Hainaut."]


def test_work_at_one_station_shares_a_visit_as_far_as_it_fits():
    tests = [task("89", f"06-{number}", 45) for number in range(21, 26)]
    solution = plan(task("89", "06-01"), *tests)
    assert [(str(x.date), x.minutes) for x in solution.trips] == [("2027-06-01", 538), ("2027-06-25", 223)]


def test_work_joins_a_fixed_visit_and_fills_its_day():
    fixed = [Fixed("40", day("05-03"), "Ann", 180), Fixed("179", day("06-01"), "Ann", 180)]
    solution = plan(task("40", "05-20", 45), task("20", "05-28"), task("91", "06-01"), fixed=fixed)
    assert trips(solution) == [("05-03", "20", "40"), ("05-31", "91")]
    assert (solution.trips[0].minutes, solution.km) == (485, pytest.approx(80 + 182))


def test_a_station_without_coordinates_has_a_day_of_its_own():
    solution = plan(task("?", "06-03"), task("?", "06-10", 45), task("??", "06-02"), task("10", "06-01"))
    assert (trips(solution), round(solution.km)) == ([("06-01", "10"), ("06-02", "??"), ("06-03", "?")], 20)


def test_a_check_keeps_to_the_stations_months_if_need_be_before_its_window():
    winter = {"months": frozenset({10, 11, 12, 1, 2, 3})}
    assert trips(plan(task("10", "04-20", **winter))) == [("03-31", "10")]
    assert trips(plan(task("10", "08-20", **winter))) == [("03-31", "10")]
    assert trips(plan(task("10", "04-20", **winter), first="05-01")) == [("10-01", "10")]
    assert causes(plan(task("10", "08-20", **winter), first="05-01")) == [
        "No working day from 2027-05-01 to 2027-08-20 is in the station’s months for a series check."
    ]


def test_checks_per_calendar_year_go_before_their_window_only_once_it_is_full():
    sites = {str(number): SITES["179"] for number in range(4)}
    short = {"sites": sites, "rules": Rules(window_days=1)}
    solution = plan(*(task(code, "12-31", interval="calendar_year") for code in sites), **short)
    assert [each[0] for each in trips(solution)] == ["12-28", "12-29", "12-30", "12-31"]
    assert len(plan(*(task(code, "12-31", interval="year") for code in sites), **short).unplaced) == 2
    assert len(plan(task("10", "12-31", interval="calendar_year"), task("20", "06-01")).trips) == 2


def test_a_check_that_falls_due_again_within_the_period_is_planned_again():
    tasks = task("10", "01-31", interval="year"), task("20", "2028-02-15", 45), task("179", "12-31", interval="year")
    solution = plan(*tasks, last="2028-06-30")
    # 31 January 2027 and 29 January 2028 are in a weekend.
    assert trips(solution) == [("01-29", "10"), ("12-31", "179"), ("01-28", "10", "20")]
    later = [each for stop in solution.trips[2].stops for each in stop.tasks if each.ahead]
    assert later == [replace(tasks[0], due=day("2028-01-29"), ahead=1)]
    closing = SITES | {"10": Site(north(10), closed_on=day("2028-01-01"))}
    assert trips(plan(tasks[0], last="2028-06-30", sites=closing)) == [("01-29", "10")]


@pytest.mark.parametrize(
    ("work", "more", "cause"),
    [
        (task("181", "06-01"), {}, "too far for a day: 362 km there and back"),
        (task("10", "06-01", 541), {}, "The work takes 541 minutes, and a day has 540."),
        (task("10", "06-01"), {"people": {}}, "There are no technicians."),
        (task("10", "06-01"), {"last": "03-31"}, "Its window opens after the end of the period."),
        (task("10", "01-02"), {"last": "01-03"}, "There is no working day for it by 2027-01-02."),
        (task("10", "01-05", refused=days("01-04", "01-05")), {}, "has been declined"),
        (task("10", "01-08"), {"people": {"Ann": Person(BASE, away=days("01-01", "01-31"))}}, "away from 2027-01-04"),
        (task("10", "06-01"), {"sites": {"10": Site(None, closed_on=day("06-01"))}}, "closes on 2027-06-01"),
        (task("10", "01-04"), {"fixed": [Fixed("179", day("01-04"), "Ann", 180)]}, "has time left"),
    ],
)
def test_work_that_cannot_be_placed_has_its_cause(work, more, cause):
    solution = plan(work, **more)
    assert not solution.trips and solution.unplaced[0].task == work and cause in causes(solution)[0]


def test_a_problem_past_a_limit_is_refused():
    with pytest.raises(Refused, match="At most 3 years"):
        plan(last="2030-01-02")
    with pytest.raises(Refused, match="has 10001 checks"):
        plan(*[task("10", "06-01")] * 10_001)
    with pytest.raises(Refused, match="201 technicians"):
        plan(people=dict.fromkeys(map(str, range(201)), ANN))


@pytest.mark.parametrize("stops", [(30, -10, 20, -40), (9, 3, 5, 1, 7, 2, 8, 4, 6, 70)])
def test_the_shortest_round_goes_to_each_end_of_the_road_once(stops):
    order, km = shortest_round(BASE, list(map(north, stops)), Rules())
    assert (sorted(order), km) == (list(range(len(stops))), pytest.approx(140))
