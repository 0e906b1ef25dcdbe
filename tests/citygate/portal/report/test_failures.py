"""Which meter a failure is held against, and the rates that follow."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from operator import attrgetter

from citygate.portal.report.figures.failures import Examined, MeterYear, Result, failure_rates, meter_years
from compliance.rules import Control, Facts, Meter, Placement, Reading, SeriesCheck, Station
from compliance.rules.doubt import replay
from compliance.rules.history import History

day = date.fromisoformat
STANDING = [Placement("1", serial, serial, day("2015-03-01")) for serial in "AB"]


def check(on, volume=1000, second="B"):
    return SeriesCheck("1", day(on), (Reading("A", "A", 1000), Reading("B", second, volume)))


FAILED = check("2025-12-01", 1020)


def found(checks, examined=(), placements=STANDING, controls=(), makes=None):
    facts = Facts([Station("1", "NOORD", True)], placements, [Meter("A", 2016)], controls, series_checks=checks)
    history = History(facts, day("2026-11-30"))
    return meter_years(history, replay(history), examined, makes or {}, {"1"}, day("2022-01-01"))


def results(*given, **more):
    return {(each.serial, each.year): each.result for each in found(*given, **more)}


def test_a_failed_check_alone_is_undecided_and_neither_a_repeat_nor_bench_work_changes_that():
    both = {("A", 2025): "undecided", ("B", 2025): "undecided"}
    assert results([FAILED]) == results([FAILED, check("2025-12-02")]) == both
    assert results([FAILED], controls=[Control("A", day("2025-12-20"), "revision")]) == both


def test_a_meter_that_passes_against_a_new_one_leaves_the_failure_with_the_other():
    swapped = [
        STANDING[0],
        replace(STANDING[1], removed_on=day("2025-12-10")),
        Placement("1", "B", "N", day("2025-12-10")),
    ]
    checks = [FAILED, check("2025-12-11", second="N")]
    assert results(checks, placements=swapped) == {("A", 2025): "sound", ("B", 2025): "failed", ("N", 2025): "sound"}


def test_a_fault_that_the_bench_finds_next_year_is_the_same_failure():
    assert results([FAILED], [Examined("A", day("2026-01-15"), True)]) == {("A", 2025): "failed", ("B", 2025): "sound"}


def test_an_accepted_cause_outside_the_meters_blames_neither():
    assert set(results([replace(FAILED, cause_accepted_on=day("2025-12-05"))]).values()) == {"sound"}


def test_only_tests_of_the_five_years_by_meters_that_have_stood_count():
    examined = [Examined("A", day("2022-01-01"), True), Examined("B", day("2023-01-01"), False)]
    examined.append(Examined("SPARE", day("2024-01-01"), True))
    checks = [check("2021-12-31"), SeriesCheck("1", day("2024-05-01")), check("2026-12-01", 1020)]
    assert results(checks, examined) == {("A", 2022): "failed", ("B", 2023): "sound"}


def test_a_meter_has_the_age_of_the_tests_year_and_spellings_of_a_make_are_one():
    tested = found([check("2025-06-01"), check("2026-06-01")], makes={"A": "Elster", "B": "ELSTER", "C": "Elster"})
    assert [(each.serial, each.make, each.age_band) for each in tested] == [
        ("A", "Elster", "10-19"),
        ("B", "Elster", ""),
        ("A", "Elster", "0-9"),
        ("B", "Elster", ""),
    ]


def test_a_common_make_with_more_failures_can_have_the_lower_rate():
    def years(make, **numbers):
        return [MeterYear("", 2026, "1", make, 1, Result(name)) for name, n in numbers.items() for _ in range(n)]

    tested = years("Rare", sound=5, failed=1) + years("Common", sound=195, failed=3, undecided=2)
    assert [(x.name, x.tested, x.percent, x.percent_at_most) for x in failure_rates(tested, attrgetter("make"))] == [
        ("Common", 200, Decimal("1.5"), Decimal("2.5")),
        ("Rare", 6, Decimal("16.7"), Decimal("16.7")),
    ]
