from datetime import UTC, date, datetime, timedelta

from dateutil.easter import easter

from common.dates import BELGIUM
from common.working_days import WorkingDays, legal_holidays, met_until

DAYS = WorkingDays()


def test_the_holidays_are_exactly_the_ten_legal_ones():
    for year in range(2000, 2101):
        fixed = {date(year, *each) for each in ((1, 1), (5, 1), (7, 21), (8, 15), (11, 1), (11, 11), (12, 25))}
        moving = {easter(year) + timedelta(days) for days in (1, 39, 50)}  # Easter Monday, Ascension, Whit Monday
        assert legal_holidays(year) == fixed | moving, year


def test_m_minus_3_is_as_in_the_contracts():
    found = [str(DAYS.from_month(*month, -3)) for month in ((2006, 1), (2008, 4), (2020, 1), (2021, 3))]
    assert found == ["2005-12-28", "2008-03-27", "2019-12-27", "2021-02-24"]


def test_m_plus_10_is_as_in_the_contracts():
    found = [str(DAYS.from_month(*month, 10)) for month in ((2006, 1), (2008, 2), (2020, 1), (2021, 2))]
    assert found == ["2006-02-14", "2008-03-14", "2020-02-14", "2021-03-12"]


def test_a_reaction_time_counts_from_eight_to_eight_in_belgian_time():
    wednesday, thursday = (datetime(2026, 6, day, 8, tzinfo=BELGIUM) for day in (10, 11))
    assert DAYS.answer_by(datetime(2026, 6, 8, 7, 30, tzinfo=BELGIUM), 2) == wednesday
    assert DAYS.answer_by(datetime(2026, 6, 8, 8, 30, tzinfo=BELGIUM), 2) == thursday
    assert DAYS.answer_by(datetime(2026, 6, 8, 6, 30, tzinfo=UTC), 2) == thursday
    assert DAYS.answer_by(datetime(2026, 6, 6, 7, 30, tzinfo=BELGIUM), 2) == wednesday  # in on Saturday


def test_closing_days_are_skipped_both_ways_like_weekends_and_holidays():
    days = WorkingDays(frozenset({date(2026, 12, 28)}))
    thursday, tuesday = date(2026, 12, 24), date(2026, 12, 29)
    assert [days.is_working(thursday + timedelta(n)) for n in range(6)] == [True, False, False, False, False, True]
    assert (days.after(thursday, 1), days.after(tuesday, -1), days.after(thursday, 0)) == (tuesday, thursday, thursday)
    assert DAYS.after(thursday, 1) == date(2026, 12, 28)


def test_m_20_plus_5_is_the_fifth_working_day_after_the_twentieth():
    assert DAYS.from_day_of_month(2026, 7, 20, 5) == date(2026, 7, 28)  # 22, 23, 24, 27, 28: the 21st is a holiday


def test_a_deadline_is_met_until_eight_the_next_morning():
    assert met_until(date(2026, 3, 28)) == datetime(2026, 3, 29, 6, tzinfo=UTC)  # summer time has begun
