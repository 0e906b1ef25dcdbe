from datetime import date, datetime

import pytest

from common.rough_dates import RoughDate
from formats.tables.kinds import Date
from formats.tables.style import Style
from tests.formats.tables.files import xlsx
from tests.formats.tables.sample import cause, column, refusal, remarks, rows_of, value, warnings


@pytest.mark.parametrize(
    "cell",
    [
        *("2019-12-31", "2019/12/31", "20191231", "31/12/2019", "31-12-2019", "31.12.2019"),
        *("31 dec 2019", "31 décembre 2019", "31 DECEMBRE 2019", "31-Dec-2019", "31 déc. 2019", "December 31, 2019"),
        *("2019-12-31T00:00:00", "2019-12-31 00:00:00.000", "31/12/2019 0:00", "31/12/2019 12:00:00 AM"),
        "dinsdag 31 december 2019",
        # 120 years from 30 December 1899 hold 29 leap days: 120 * 365 + 29 + 1.
        *(date(2019, 12, 31), datetime(2019, 12, 31), 43830, 43830.0, "43830"),
    ],
)
def test_each_spelling_of_a_date_gives_the_same_day(cell):
    assert value(Date(), cell) == date(2019, 12, 31)


@pytest.mark.parametrize(
    "names",
    [
        "January February March April May June July August September October November December",
        "januari februari maart april mei juni juli augustus september oktober november december",
        "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
        "jan feb mrt apr mei jun jul aug sep okt nov dec",
        "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    ],
)
def test_months_have_names_in_three_languages(names):
    assert [value(Date(), f"1 {name} 2019").month for name in names.split()] == list(range(1, 13))


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "2019-12-31 11:09:25",
            "31/12/2019 23:59",
            "31/12/2019 12:00 PM",
            "31 décembre 2019 à 14h30",
            "31-12-2019 9u",
        ),
        # 23:30 UTC is 00:30 in Belgium, on the next day.
        *("2019-12-31T23:59:59.999+01:00", "2019-12-30T23:30:00Z", "2019-12-30 23:30 UTC"),
        *(datetime(2019, 12, 31, 23, 59), 43830.99, "43830,5", 43829.9999999999),
    ],
)
def test_a_time_of_day_is_dropped_where_the_column_allows_it(cell):
    assert value(Date(any_time=True), cell) == date(2019, 12, 31)


@pytest.mark.parametrize("cell", ["2019-12-31 25:00", "2019-12-31 10:75", 2019.5])
def test_an_impossible_time_is_refused(cell):
    assert "not a date" in cause(Date(any_time=True, rough=True), cell)


@pytest.mark.parametrize(
    "cell", ["31.12.9999", "9999-12-31", "99991231", "12/31/9999 23:59:59", "31 dec 9999", date.max, 2958465.0]
)
def test_the_year_9999_is_no_end_but_never_a_start(cell):
    assert value(Date(is_end=True), cell) is None
    assert cause(Date(), cell)


def test_the_day_comes_first():
    assert column("code;day\n1;05/04/2019\n", "day") == [date(2019, 4, 5)]


@pytest.mark.parametrize("proof", ["12/31/2019", "12/31/2019 00:00", '"=""12/31/2019"""'])
def test_one_month_first_date_turns_all_columns_with_a_warning(proof):
    text = f"code;day;until\n1;05/04/2019;{proof}\n"
    assert rows_of(text) == [{"code": "1", "day": date(2019, 5, 4), "until": date(2019, 12, 31)}]
    assert remarks(text)[0].startswith("file, row 2, column “until”")


@pytest.mark.parametrize("head", ["code;day (mm/dd/yyyy)", "code;day\n;[mm/dd/yyyy]"])
def test_a_header_that_says_month_first_is_believed(head):
    text = f"{head}\n1;05/04/2019\n"
    assert column(text, "day") == [date(2019, 5, 4)]
    assert "month first" in remarks(text)[-1]


@pytest.mark.parametrize("pattern", ["dd/mm/jjjj", "yyyy-mm-dd"])
def test_other_patterns_in_a_header_leave_the_day_first(pattern):
    assert column(f"code;day ({pattern})\n1;05/04/2019\n", "day") == [date(2019, 4, 5)]


def test_both_orders_in_one_file_are_refused_with_both_places():
    message = refusal("code;day;until\n1;31/12/2019;\n2;;12/31/2019\n")
    assert "row 3, column “until”: “12/31/2019” has its month first" in message
    assert "“31/12/2019” (file, row 2, column “day”)" in message


@pytest.mark.parametrize(("converted", "count"), [(date(2019, 5, 4), 1), (date(2019, 5, 14), 0)])
def test_a_column_that_a_spreadsheet_half_converted_gets_a_warning(converted, count):
    data = xlsx({"a": [["code", "day"], ["1", "31/12/2019"], ["2", converted]]})
    assert sum("swapped" in each for each in remarks(data)) == count


@pytest.mark.parametrize(
    ("cell", "year"), [("01/02/26", 2026), ("01/02/27", 1927), ("1 feb 99", 1999), ("1.2.00", 2000)]
)
def test_a_two_digit_year_is_the_latest_that_is_not_in_the_future(cell, year):
    assert value(Date(), cell) == date(year, 2, 1)
    assert f"read as {year}" in warnings(Date(), cell)


@pytest.mark.parametrize("cell", ["2001", 2001.0])
def test_a_year_alone_is_a_date_only_where_the_column_allows_it(cell):
    assert value(Date(rough=True), cell) == RoughDate.whole_year(2001)
    assert "only a year" in cause(Date(), cell)


@pytest.mark.parametrize(
    ("cell", "why"),
    [
        ("29/02/2019", "impossible"),
        ("2019-13-01", "impossible"),
        ("00/00/0000", "impossible"),
        ("9999-12-31", "not a possible date"),
        (date(1900, 1, 1), "not a possible date"),
        ("2019-12-31T23:00:00Z", "midnight"),
        ("31/12/2019 12:00 PM", "midnight"),
        (43830.5, "midnight"),
        ("dec 2019", "not a date"),
        (0, "not a date"),
        (float("nan"), "not a date"),
    ],
)
def test_what_is_not_one_possible_day_is_refused(cell, why):
    assert why in cause(Date(), cell)


@pytest.mark.parametrize("odd", ["2019-02-30", "1919-12-31", "2199-01-01", "20191231", "2019-W01-1", "2019-12", ""])
def test_a_column_of_iso_dates_is_read_at_once_only_if_each_is_a_past_day(odd):
    style = Style(date(2026, 12, 25))
    assert Date(past=True).read_many(["2019-12-31", "1920-01-01"], style) == [date(2019, 12, 31), date(1920, 1, 1)]
    assert Date(past=True).read_many(["2019-12-31", odd], style) is None
