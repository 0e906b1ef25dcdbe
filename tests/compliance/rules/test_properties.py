from calendar import isleap
from dataclasses import replace
from datetime import date, timedelta

from hypothesis import given
from hypothesis import strategies as st

from compliance.rules import assess
from compliance.rules.consistency import conflicts
from compliance.rules.expiry import expiry_days
from tests.compliance.rules.builders import assessed, due, in_service, pair, passed, recalibration, revision, technique
from tests.compliance.rules.registers import RECENT_DAYS, as_known_on, days, randoms, registers, seeded, shuffled


@seeded(100)
@given(registers)
def test_a_register_kept_by_the_rules_has_no_conflict(facts):
    assert list(conflicts(facts)) == []


@seeded(300)
@given(registers, days, randoms)
def test_the_order_of_rows_does_not_matter(facts, as_of, random):
    assert assess(shuffled(facts, random), as_of) == assess(facts, as_of)


@seeded(300)
@given(registers, days)
def test_later_facts_do_not_change_an_earlier_dates_answer(facts, as_of):
    assert assess(facts, as_of) == assess(as_known_on(facts, as_of), as_of)


@seeded(50)
@given(registers, days)
def test_a_station_gets_the_same_answer_alone_as_in_the_fleet(facts, as_of):
    assert assess(facts, as_of, ["S"]) + assess(facts, as_of, ["T"]) == assess(facts, as_of)


@seeded(160)
@given(registers, st.sampled_from(RECENT_DAYS), st.integers(-1, 20), st.booleans())
def test_an_assessment_is_the_same_on_every_day_before_it_expires(facts, near, shift, with_later_work):
    as_of = near + timedelta(shift)
    if not with_later_work:
        # Later work makes every station expire, which would hide what plans and recognitions do.
        known = as_known_on(facts, as_of)
        facts = replace(facts, controls=known.controls, series_checks=known.series_checks)
    results = assess(facts, as_of)
    expiries = expiry_days(facts, as_of, results)
    assert min(expiries.values()) > as_of
    day = as_of + timedelta(1)
    while holding := [result for result in results if day < expiries[result.station]]:
        assert assess(facts, day, [result.station for result in holding]) == holding, day
        day += timedelta(1)


@seeded(60)
@given(
    st.integers(501, 530).map(lambda n: n * 4).filter(isleap),
    st.sampled_from([(revision, 30), (recalibration, 10), (in_service, 5)]),
)
def test_years_from_29_february_end_on_28_february(year, event):
    # None of the terms is a multiple of four years, so none ends in a leap year.
    control, term = event
    leap_day = f"{year}-02-29"
    rows = *pair("2000-01-01"), technique("2"), control("A", leap_day), passed(leap_day)
    result = assessed(*rows, on=leap_day)
    assert due(result, "meter_control", "A") == date(year + term, 2, 28).isoformat()
    assert due(result, "station_control") == date(year + 15, 2, 28).isoformat()
    assert due(result, "series_check") == date(year + 1, 2, 28).isoformat()
