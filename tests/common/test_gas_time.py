from datetime import date, datetime, timedelta

import pytest

from common.dates import BELGIUM
from common.gas_time import ELECTRICITY, FILE_TIME, GAS, days_between, last_of_month, months_between


@pytest.mark.parametrize(
    ("day", "hours", "quarters"),
    [("2026-03-28", 23, 96), ("2026-03-29", 24, 92), ("2026-10-24", 25, 96), ("2026-10-25", 24, 100)],
)
def test_the_clock_changes_in_saturdays_gas_day_and_in_sundays_electricity_day(day, hours, quarters):
    assert (GAS.length(date.fromisoformat(day)), ELECTRICITY.length(date.fromisoformat(day))) == (hours, quarters)


@pytest.mark.parametrize(
    ("clock", "day", "written"),
    [
        (ELECTRICITY, date(2006, 8, 1), "31/07/2006 23:00"),
        (GAS, date(2006, 8, 1), "01/08/2006 05:00"),
        (ELECTRICITY, date(2006, 12, 1), "01/12/2006 00:00"),
        (GAS, date(2006, 12, 1), "01/12/2006 06:00"),
    ],
)
def test_a_day_starts_in_a_file_as_the_nps_catalogue_shows(clock, day, written):
    assert f"{clock.start(day).astimezone(FILE_TIME):%d/%m/%Y %H:%M}" == written


def test_the_hour_that_comes_twice_has_two_numbers():
    first, second = (datetime(2026, 10, 25, 2, tzinfo=BELGIUM, fold=fold) for fold in (0, 1))
    assert [GAS.locate(first), GAS.locate(second)] == [(date(2026, 10, 24), 21), (date(2026, 10, 24), 22)]


def test_new_years_night_belongs_to_the_old_year():
    assert GAS.locate(datetime(2027, 1, 1, 5, 59, tzinfo=BELGIUM)) == (date(2026, 12, 31), 24)
    assert GAS.locate(datetime(2027, 1, 1, 6, tzinfo=BELGIUM)) == (date(2027, 1, 1), 1)


def test_every_hour_of_a_year_has_one_day_and_number():
    hours = [
        (day, number)
        for day in days_between(date(2026, 1, 1), date(2026, 12, 31))
        for number in range(1, GAS.length(day) + 1)
    ]
    starts = [datetime(2026, 1, 1, 6, tzinfo=FILE_TIME) + timedelta(hours=count) for count in range(8_760)]
    assert [GAS.start_of(*hour) for hour in hours] == starts
    assert list(map(GAS.locate, starts)) == hours


def test_a_gas_month_is_the_gas_days_that_start_in_it():
    months = months_between(date(2026, 2, 10), date(2026, 10, 1))
    hours = [sum(map(GAS.length, days_between(month, last_of_month(month)))) for month in months]
    assert hours == [672, 743, 720, 744, 720, 744, 744, 720, 745]
