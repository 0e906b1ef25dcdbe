"""The days are those of the examples in 4.6.1. Hours are counted from 0 here."""

from datetime import date, timedelta

from common.gas_time import GAS, days_between
from market.calculations.replacement import days_before, fill_gaps


def filled(day, bases):
    """The wholly missing `day`, after weeks whose hours hold their base plus their number."""
    earlier = {each: [base + hour + 1 for hour in range(GAS.length(each))] for each, base in bases.items()}
    return fill_gaps(earlier | {day: [None] * GAS.length(day)})[day]


def test_it_is_the_mean_of_the_same_hour_on_four_like_days():
    assert days_before(date(2003, 10, 7)) == [date(2003, 9, day) for day in (30, 23, 16, 9)]
    assert days_before(date(2021, 3, 9)) == [date(2021, 3, 2), *(date(2021, 2, day) for day in (23, 16, 9))]
    bases = dict.fromkeys(days_between(date(2003, 9, 1), date(2003, 10, 6)), 99_999)
    bases |= {date(2003, 9, 30): 100, date(2003, 9, 23): 200, date(2003, 9, 16): 300, date(2003, 9, 9): 402}
    assert filled(date(2003, 10, 7), bases)[1] == 253  # 07:00, from 252.5


def test_fewer_weeks_do_and_without_any_it_is_zero():
    assert filled(date(2003, 10, 7), {date(2003, 9, 9): 100, date(2003, 9, 23): 200})[0] == 151
    assert filled(date(2003, 10, 7), {date(2003, 9, 2): 100}) == [0] * 24


def test_an_earlier_replacement_counts_until_a_real_value_overwrites_it():
    days = [date(2026, 6, 1) + timedelta(weeks=week) for week in range(5)]
    for third, expected in ((None, [100, 400, 250, 650, 350]), (50, [100, 400, 50, 650, 300])):
        found = fill_gaps({day: [value] * 24 for day, value in zip(days, [100, 400, third, 650, None], strict=True)})
        assert [found[day][5] for day in days] == expected


def test_over_octobers_change_hours_go_by_their_number():
    assert filled(date(2003, 11, 5), {date(2003, 10, day): day * 100 for day in (29, 22, 15, 8)})[2] == 1_853
    after = filled(date(2003, 11, 1), {date(2003, 10, 25): 100, date(2003, 10, 18): 300})
    assert after[20:] == [221, 222, 223, 224]


def test_hour_25_takes_the_replacement_of_hour_24():
    long_day, before = date(2003, 10, 25), date(2003, 10, 18)
    assert filled(long_day, {before: 100})[22:] == [123, 124, 124]
    assert fill_gaps({before: [7] * 24, long_day: [9] * 24 + [None]})[long_day][23:] == [9, 7]


def test_after_marchs_change_hour_24_has_three_values():
    bases = {date(2004, 3, 27): 1_000, date(2004, 3, 20): 100, date(2004, 3, 13): 200, date(2004, 3, 6): 300}
    assert filled(date(2004, 4, 3), bases)[22:] == [423, 224]
    assert filled(date(2004, 3, 27), {date(2004, 3, 20): 100})[21:] == [122, 123]
