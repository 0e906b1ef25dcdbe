"""The plan of 2026 for one station, and when its jobs count as done."""

from datetime import date

import pytest

from citygate.portal.report.figures.work import year_plan
from compliance.rules import Change, Control, Facts, Placement, Reading, RoughDate, SeriesCheck, Station
from compliance.rules.doubt import replay
from compliance.rules.history import History

day = date.fromisoformat
SERIES, SINGLE = Station("1", "NOORD", True), Station("1", "NOORD", False)


def placed(since, serials="AB"):
    return [Placement("1", serial, serial, day(since)) for serial in serials]


def check(on, first="A", second="B", volume=1000):
    return SeriesCheck("1", day(on), (Reading(first[0], first, 1000), Reading(second[0], second, volume)))


def plan(facts, until="2026-11-30", dso="NOORD"):
    history = History(facts, day(until))
    items = year_plan(facts, history, replay(history), {"1"}, {dso}).items
    return [(x.work.kind, str(x.work.day), x.done_on and str(x.done_on), x.progress) for x in items]


@pytest.mark.parametrize(
    ("checked", "until", "done_on", "progress"),
    [
        ("2026-03-10", "2026-11-30", "2026-03-10", "on_time"),
        ("2026-01-01", "2026-11-30", "2026-01-01", "on_time"),
        ("2026-03-11", "2026-11-30", "2026-03-11", "late"),
        ("2026-12-01", "2026-11-30", None, "not_done"),
        ("2026-02-20", "2026-02-28", "2026-02-20", "ahead"),
        ("2026-03-01", "2026-02-28", None, "to_come"),
    ],
)
def test_a_series_check_is_judged_by_its_due_date_and_the_reports_day(checked, until, done_on, progress):
    facts = Facts([SERIES], placed("2015-03-01"), series_checks=[check("2025-03-10"), check(checked)])
    assert plan(facts, until) == [("series_check", "2026-03-10", done_on, progress)]


def test_a_check_that_is_known_only_by_its_year_stays_in_that_years_plan():
    checks = [check("2025-03-10"), SeriesCheck("1", RoughDate.whole_year(2026))]
    facts = Facts([SERIES], placed("2015-03-01"), series_checks=checks)
    assert plan(facts) == [("series_check", "2026-03-10", "2026-01-01", "on_time")]


def test_of_three_lines_those_that_are_due_must_be_checked():
    checks = [check("2025-03-10"), check("2025-10-01", "B", "C"), check("2026-02-01", "B", "C"), check("2026-04-01")]
    facts = Facts([SERIES], placed("2015-03-01", "ABC"), series_checks=checks)
    assert plan(facts) == [("series_check", "2026-03-10", "2026-04-01", "late")]


def test_a_swap_or_a_counted_control_does_the_work_and_leaves_it_in_the_plan():
    """Without a series set-up, a meter of 1 May 2011 has 15 years."""
    old, job = placed("2011-05-01", "A"), ("meter_control", "2026-05-01")
    swap = [Placement("1", "A", "A", day("2011-05-01"), day("2026-04-01")), Placement("1", "A", "N", day("2026-04-01"))]
    assert plan(Facts([SINGLE], swap)) == [(*job, "2026-04-01", "on_time")]
    controls = [Control("A", day("2026-04-01"), "revision", accredited=False)]
    assert plan(Facts([SINGLE], old, controls=controls)) == [(*job, None, "not_done")]
    controls.append(Control("A", day("2026-06-01"), "recalibration"))
    assert plan(Facts([SINGLE], old, controls=controls)) == [(*job, "2026-06-01", "late")]


def test_a_control_of_either_meter_does_a_stations_control():
    facts = Facts([SERIES], placed("2011-05-01"), controls=[Control("B", day("2026-04-01"), "revision")])
    assert ("station_control", "2026-05-01", "2026-04-01", "on_time") in plan(facts)


def test_last_years_failure_is_planned_for_both_meters_90_days_later():
    placements = [
        Placement("1", "A", "A", day("2015-03-01")),
        Placement("1", "B", "B", day("2015-03-01"), day("2026-02-01")),
        Placement("1", "B", "B2", day("2026-02-01")),
    ]
    facts = Facts(
        [SERIES], placements, series_checks=[check("2025-12-01", volume=1020), check("2026-03-05", "A", "B2")]
    )
    assert plan(facts) == [
        ("corrective", "2026-03-01", "2026-03-05", "late"),
        ("corrective", "2026-03-01", "2026-02-01", "on_time"),
        ("series_check", "2026-12-01", "2026-03-05", "ahead"),
    ]


def test_work_goes_with_a_station_that_moves_and_lapses_with_one_that_closes():
    meter = placed("2011-05-01", "A")
    moved = Facts([Station("1", "NOORD", False, changes=[Change(day("2026-03-01"), "ZUID")])], meter)
    assert (plan(moved), plan(moved, dso="ZUID")) == ([], [("meter_control", "2026-05-01", None, "not_done")])
    assert plan(Facts([Station("1", "NOORD", False, closed_on=day("2026-03-01"))], meter)) == []
