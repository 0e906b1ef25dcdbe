from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from common.rough_dates import RoughDate
from common.rough_dates import from_written as day
from compliance.rules import Change, Control, Facts, Placement, Reading, Recognition, SeriesCheck, Station, assess
from compliance.rules.cases import cases
from compliance.rules.consistency import conflicts, serial_on_line
from compliance.rules.history import History
from tests.compliance.rules.registers import random_register

TODAY = date(2026, 12, 25)


def placed(line, serial, first, last=None):
    return Placement("S", line, serial, day(first), last and day(last))


PAIR = [placed("1", "A", "2005-03-01"), placed("2", "B", "2005-03-01")]


def facts(placements=PAIR, controls=(), checks=()):
    return Facts([Station("S", "D", True)], placements, controls=controls, series_checks=checks)


def check(when, deviation, first="A", second="B"):
    return SeriesCheck("S", day(when), (Reading("1", first), Reading("2", second)), deviation=Decimal(deviation))


def due(register, as_of=TODAY):
    return {(each.kind, each.serial): each.due for each in assess(register, as_of)[0].obligations}


def test_a_term_runs_from_the_earliest_day_and_its_reason_stays_rough():
    register = facts([placed("1", "A", "ca. 1999"), placed("2", "B", "2014-06-02")], checks=[check("2025-10", "0")])
    assert due(register) == {
        ("meter_control", "A"): date(2029, 1, 1),
        ("meter_control", "B"): date(2044, 6, 2),
        ("series_check", None): date(2026, 10, 1),
        ("station_control", None): date(2029, 6, 2),
    }
    assert "placed new in ca. 1999:" in str(assess(register, TODAY)[0].obligations[0].reason)


def test_of_two_controls_in_unknown_order_the_term_that_ends_first_stands():
    controls = [Control("A", day("2020"), "recalibration"), Control("A", day("2020-06-01"), "revision")]
    dates = due(facts(controls=controls))
    assert (dates["meter_control", "A"], dates["station_control", None]) == (date(2030, 1, 1), date(2035, 6, 1))


def test_a_control_that_may_have_followed_the_removal_does_not_freshen_the_station():
    placements = [placed("1", "A", "2005-03-01", "2020-06-10"), placed("2", "B", "2005-03-01")]
    assert due(facts(placements, [Control("A", day("2020"), "revision")]))["station_control", None] == date(2020, 3, 1)


@pytest.mark.parametrize(
    "placements",
    [
        [placed("1", "A", "2005-03-01", "2015-06-10"), placed("1", "C", "2015")],
        [placed("1", "A", "2015-03-01", "2015"), placed("1", "C", "2015")],
        [placed("1", "A", "2015", "2015-06-10"), placed("1", "C", "2015-06-10")],
        [placed("1", "A", "2015-03-01", "2015-06-10"), placed("2", "A", "2015")],
        [placed("1", "A", "2015", "2015"), placed("1", "C", "2015-09-16")],
        [placed("1", "A", "2015", "2015-06"), placed("2", "A", "2015-06-28")],
    ],
)
def test_placements_that_can_follow_each_other_do_not_overlap(placements):
    assert not list(conflicts(facts(placements)))


def test_placements_that_overlap_on_any_reading_still_conflict():
    assert list(conflicts(facts([placed("1", "A", "2005-03-01", "2016-01-01"), placed("1", "C", "2015")])))


def test_a_rough_check_needs_its_meter_on_only_one_of_its_days():
    placements = [placed("1", "A", "2022-06-15"), PAIR[1]]
    assert not list(conflicts(facts(placements, checks=[check("2022", "0")])))
    assert list(conflicts(facts(placements, checks=[check("2022-05", "0")])))


def test_a_meter_with_a_rough_date_does_not_stand_before_its_line_is_free():
    placements = [placed("1", "A", "2005-03-01", "2015-06-10"), placed("1", "C", "2015")]
    assert serial_on_line(placements, "1", date(2015, 3, 1)) == "A"
    assert {serial for _kind, serial in due(facts(placements), date(2015, 3, 1))} == {"A", None}


@pytest.mark.parametrize(
    ("failed", "revised", "stays"),
    [
        ("2020", "2020-12-01", True),
        ("2020-03-01", "2020", True),
        ("2020", "2021", False),
        ("2020-03", "2020-Q2", False),
    ],
)
def test_bench_work_closes_only_a_failure_that_certainly_came_before(failed, revised, stays):
    register = facts(controls=[Control("A", day(revised), "revision")], checks=[check(failed, "-1.2")])
    assert (("corrective", "A") in due(register)) == stays


def test_a_passed_deviation_clears_a_meter_only_against_a_named_fresh_one():
    placements = [PAIR[0], placed("2", "B", "2005-03-01", "2021-02-01"), placed("2", "C", "2021-02-01")]
    unnamed = SeriesCheck("S", day("2022"), deviation=Decimal("0.1"))
    assert due(facts(placements, checks=[check("2020", "1.2"), unnamed]))["corrective", "A"] == date(2020, 3, 31)
    assert ("corrective", "A") not in due(
        facts(placements, checks=[check("2020", "1.2"), check("2022", "0.1", "A", "C")])
    )


def test_rough_dates_never_give_more_time_than_the_exact_ones():
    rng = Random(16)

    def some_day():
        return date(2020, 1, 1) + timedelta(rng.randrange(3 * 365))

    def blurred(fact):
        return replace(fact, date=RoughDate.around(fact.date, rng.choice(("month", "quarter", "year"))))

    for _ in range(300):
        kinds, outcomes = ("revision", "recalibration"), ("pass", "pass", "fail")
        controls = [Control(rng.choice("AB"), some_day(), rng.choice(kinds), rng.choice(outcomes)) for _ in range(4)]
        checks = [check(str(some_day()), rng.choice(("0.2", "0.2", "1.5"))) for _ in range(3)]
        exact = due(facts(controls=controls, checks=checks))
        controls, checks = ([blurred(x) if rng.random() < 0.5 else x for x in own] for own in (controls, checks))
        rough = due(facts(controls=controls, checks=checks))
        assert all(rough[key] <= when for key, when in exact.items()), (controls, checks)


@pytest.mark.parametrize(
    ("last_bench_work", "recognised", "moved", "expected"),
    [
        # In January the check would not count, and the revision's 30 years would run on. In December it gives 10.
        ("revision", "2020-06-01", None, date(2030, 1, 1)),
        ("recalibration", "2020-06-01", None, date(2025, 2, 1)),
        ("recalibration", "2020-01-01", None, date(2030, 1, 1)),
        ("revision", "2021-01-01", None, date(2045, 2, 1)),
        # From July the station is with a DSO that has not recognised the technique.
        ("recalibration", "2010-01-01", "2020-07-01", date(2025, 2, 1)),
    ],
)
def test_an_in_service_check_that_may_not_count_can_only_shorten_the_term(last_bench_work, recognised, moved, expected):
    controls = [
        Control("A", day("2015-02-01"), last_bench_work),
        Control("A", day("2020"), "in_service_check", technique="spin"),
    ]
    station = Station("S", "D", True, changes=[Change(day(moved), "E")] if moved else [])
    technique = Recognition("spin", "D", Decimal(1), day(recognised), day(recognised))
    assert due(Facts([station], PAIR, controls=controls, recognitions=[technique]))["meter_control", "A"] == expected


def test_a_meter_is_new_from_its_earliest_placement_whatever_their_order():
    placements = [placed("1", "A", "2015", "2015"), placed("2", "A", "2015-03-01", "2015-04-01")]
    assert due(facts([*placements, placed("1", "A", "2016-01-05")]))["meter_control", "A"] == date(2045, 1, 1)


def test_a_rough_failure_has_its_case_before_its_meter_was_placed():
    register = facts([placed("1", "A", "2022-06-15"), PAIR[1]], checks=[check("2022", "1.5")])
    (case,) = cases(History(register, date(2022, 2, 1)))
    assert case.deadline == date(2022, 4, 1)


def test_a_case_does_not_tell_of_bench_work_that_may_have_followed_the_removal():
    placements = [placed("1", "A", "2005-03-01", "2020-06-10"), PAIR[1]]
    register = facts(placements, [Control("A", day("2020"), "revision")], [check("2019-05-01", "1.5")])
    (case,) = cases(History(register, TODAY))
    assert str(case.suspects[0].state).startswith("Taken out on 2020-06-10.")


def _blurred(register, rng):
    share = rng.choice((0.05, 0.2, 0.6))

    def blurred(fact, *names):
        chosen = (name for name in names if getattr(fact, name) and rng.random() < share)
        precision = rng.choice(("month", "quarter", "year"))
        return replace(fact, **{name: RoughDate.around(getattr(fact, name), precision) for name in chosen})

    return replace(
        register,
        placements=[blurred(each, "installed_on", "removed_on") for each in register.placements],
        controls=[blurred(each, "date") for each in register.controls],
        series_checks=[blurred(each, "date") for each in register.series_checks],
    )


@pytest.mark.slow
def test_blurring_any_dates_of_a_fleet_gives_no_conflict_no_later_due_date_and_no_less_doubt():
    for seed in range(400):
        exact = random_register(rng := Random(seed))
        exact = replace(exact, stations=[replace(each, volumes={}, closed_on=None) for each in exact.stations])
        rough = _blurred(exact, rng)
        assert not list(conflicts(rough)), seed
        for sharp, blurred in zip(assess(exact, TODAY), assess(rough, TODAY), strict=True):
            dates = {(each.kind, each.serial): each.due for each in blurred.obligations}
            lacks_a_start = any(each.code == "unknown_start" for each in blurred.findings)
            for each in sharp.obligations:
                left_out = date.min if lacks_a_start and each.kind.endswith("_control") else date.max
                assert dates.get((each.kind, each.serial), left_out) <= each.due, seed
