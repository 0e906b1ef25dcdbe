from datetime import UTC, date, datetime

import pytest

from common import dates
from common.faults import BadValue


@pytest.mark.parametrize(
    ("start", "years", "end"),
    [
        ("2011-12-25", 15, "2026-12-25"),
        ("2016-02-29", 15, "2031-02-28"),
        ("2016-02-29", 4, "2020-02-29"),
        ("2096-02-29", 4, "2100-02-28"),
        ("2023-02-28", 1, "2024-02-28"),
        ("2023-03-01", 1, "2024-03-01"),
        ("2024-02-29", -1, "2023-02-28"),
    ],
)
def test_adding_years_keeps_the_day_or_takes_28_february_where_there_is_no_29th(start, years, end):
    assert dates.add_years(date.fromisoformat(start), years).isoformat() == end


@pytest.mark.parametrize(
    ("utc", "expected"),
    [
        ((2026, 12, 31, 22, 59), date(2026, 12, 31)),
        ((2026, 12, 31, 23, 0), date(2027, 1, 1)),
        ((2026, 6, 30, 21, 59), date(2026, 6, 30)),
        ((2026, 6, 30, 22, 0), date(2026, 7, 1)),
    ],
)
def test_today_turns_at_belgian_midnight_in_winter_and_summer(monkeypatch, utc, expected):
    class Clock(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime(*utc, tzinfo=UTC).astimezone(tz or UTC)

    monkeypatch.setattr(dates, "datetime", Clock)
    assert dates.today() == expected


@pytest.mark.parametrize("text", ["1920-01-01", "2024-02-29", "2199-12-31"])
def test_an_iso_date_from_1920_to_2199_is_read(text):
    assert dates.iso_date(text).isoformat() == text


@pytest.mark.parametrize("text", ["", "31/12/2026", "2026-02-29", "2026-13-01", "{tomorrow}"])
def test_what_is_not_a_date_is_refused_with_an_example(text):
    with pytest.raises(BadValue) as raised:
        dates.iso_date(text)
    assert str(raised.value) == f"“{text}” is not a date. Write it as 2026-12-31."


@pytest.mark.parametrize("text", ["1900-01-01", "1919-12-31", "2200-01-01", "9999-12-31"])
def test_a_stand_in_date_is_refused_with_the_possible_years(text):
    with pytest.raises(BadValue, match=f"{text} .* from 1920 to 2199"):
        dates.iso_date(text)
