from datetime import datetime, time
from itertools import pairwise

import pytest

from common.gas_time import ELECTRICITY
from tests.formats.hourly.tables import EAN, HEAD, errors, local_times, read, refusal, values
from tests.formats.tables.files import WORKBOOKS, Shown, xls, xlsx

OCTOBER = {"10-25 01:00+02": 1, "10-25 02:00+02": 2, "10-25 02:00+01": 3, "10-25 03:00+01": 4}
NIGHT = [f"N;25/10/2026 0{hour}:00;{value}" for value, hour in enumerate((1, 2, 2, 3), 1)]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Start", "2026-07-01T23:00:00+02:00", "2026-07-01T22:00Z"),
        ("Timestamp", "1/7/2026 11:00 PM", "2/7/2026 12:00 AM"),
        ("Début", "1 juillet 2026 23h", "2 juillet 2026"),
        ("Start (UTC)", "2026-07-01 21:00", "2026-07-01 22:00"),
        ("Time (GMT+1)", "2026-07-01 22:00", "2026-07-01 23:00"),
        ("Start;Time zone", "2026-07-01 23:00;CEST", "2026-07-01 22:00;UTC"),
        ("Start", "46204,9583333333", "46205"),
        ("Datum;Uur", "01-07-2026;23:00", "02-07-2026;0:00"),
        ("Date;Heure", "01/07/2026;23", "02/07/2026;0"),
        ("Gasdag;Uur", "01/07/2026;18", "01/07/2026;19"),
        ("Gas day;Time", "01/07/2026;23:00", "01/07/2026;00:00"),
        ("Date;From;To", "01/07/2026;23:00;24:00", "02/07/2026;00:00;00:59"),
        ("Date;From;To", "01/07/2026;23:00;00:00", "02/07/2026;00:00;01:00"),
    ],
)
def test_each_way_to_write_a_time_gives_the_same_hours(header, first, second):
    readings = read(f"Node;{header};kWh", f"N;{first};1", f"N;{second};2")
    assert values(readings, "KWH") == {"07-01 23:00+02": 1, "07-02 00:00+02": 2}
    assert readings.faults == []


@pytest.mark.parametrize("workbook", WORKBOOKS)
def test_date_cells_are_read_with_their_time(workbook):
    rows = [["N", datetime(2026, 10, 25, hour), value] for value, hour in enumerate((0, 1, 2, 2, 3))]
    assert values(read(workbook({"Data": [["Export"], [], HEAD.split(";"), *rows]}))) == {
        "10-25 00:00+02": 0,
        **OCTOBER,
    }


def test_time_cells_are_fractions_of_a_day():
    header, day = ["Node", "Date", "Time", "Nm3"], datetime(2026, 1, 5)
    for data in (
        xlsx({"A": [header, *(["N", day, time(hour), hour] for hour in range(3))]}),
        xls({"A": [header, *(["N", day, Shown(hour / 24, "hh:mm", ""), hour] for hour in range(3))]}),
    ):
        assert values(read(data)) == {"01-05 00:00+01": 0, "01-05 01:00+01": 1, "01-05 02:00+01": 2}


@pytest.mark.parametrize("rows", [NIGHT, NIGHT[::-1], [row for row in NIGHT for _ in "12"]])
def test_order_tells_octobers_two_hours_apart(rows):
    assert values(read(HEAD, *rows)) == OCTOBER


def test_an_export_that_is_pasted_twice_counts_once():
    rows = [f"N;{start:%d/%m/%Y %H:%M};{value}" for value, start in enumerate(local_times("2026-10-24 06:00", 25))]
    assert read(HEAD, *rows, *rows).blocks[0].values["D90"].tolist() == [list(range(25))]


def test_order_is_that_of_each_point_and_unit():
    rows = [f"{row.replace('N', node)};{unit}" for row in NIGHT for node in "AB" for unit in ("kWh", "m3")]
    for order in (rows, rows[::-1], sorted(rows, key=lambda row: row[0])):
        readings = read("Node;Start;Value;Unit", *order)
        assert all(values(readings, unit, node) == OCTOBER for node in "AB" for unit in ("KWH", "MTQ"))


def test_an_end_or_an_hour_number_outweighs_order():
    rows = ["N;25/10/2026;02:00;03:00;3", "N;25/10/2026;02:00;02:00;2"]
    both = {"10-25 02:00+02": 2, "10-25 02:00+01": 3}
    assert values(read("Node;Date;From;To;Nm³", *rows)) == both
    rows = ["N;25/10/2026 02:00;24/10/2026;22;3", "N;25/10/2026 02:00;24/10/2026;21;2"]
    assert values(read("Node;Start;Gas day;Hour;Nm³", *rows)) == both


def test_an_october_hour_that_nothing_places_is_refused():
    for rows, refused in (([0, 1, 3], [3]), ([1, 0, 3, 2], [2, 5])):
        readings = read(HEAD, *(NIGHT[index] for index in rows))
        assert [row for row, message in errors(readings) if "twice" in message] == refused
        assert values(readings) == {"10-25 01:00+02": 1, "10-25 03:00+01": 4}
    assert values(read(HEAD, *NIGHT[:2]))["10-25 02:00+02"] == 2
    assert values(read(HEAD, *NIGHT[2:]))["10-25 02:00+01"] == 3


def test_a_bad_value_keeps_its_place_in_the_order():
    readings = read(HEAD, NIGHT[0], "N;25/10/2026 02:00;x", *NIGHT[2:])
    assert values(readings) == {start: value for start, value in OCTOBER.items() if value != 2}


def test_an_hour_that_the_day_lacks_refuses_its_row():
    readings = read(HEAD, *(f"N;29/03/2026 0{hour}:00;{hour}" for hour in (1, 2, 3)))
    assert values(readings) == {"03-29 01:00+01": 1, "03-29 03:00+02": 3}
    assert errors(readings) == [(3, "That time does not exist: the clocks went forward.")]
    readings = read("Node;Gas day;Hour;Nm3", "N;28/03/2026;23;1", "N;28/03/2026;24;2", "N;24/10/2026;25;3")
    assert values(readings) == {"03-29 05:00+02": 1, "10-25 05:00+01": 3}
    assert errors(readings) == [(3, "This gas day has no hour with that number.")]


def test_a_row_whose_times_disagree_is_refused():
    readings = read("Node;Start;Gas day;Hour;Nm3", "N;5/1/2026 6:00;5/1/2026;1;1", "N;5/1/2026 7:00;5/1/2026;3;2")
    assert errors(readings) == [(3, "The gas day and the hour do not agree with the start.")]
    readings = read("Node;Date;From;To;Nm3", *(f"N;5/1/2026;{a}:00;{b}:00;1" for a, b in pairwise((6, 7, 8, 10))))
    assert errors(readings) == [(4, "This row does not last 60 minutes.")]


@pytest.mark.parametrize(
    ("header", "times", "cause"),
    [
        ("Date", "5/1/2026|6/1/2026", "no time of day"),
        ("Gas day", "5/1/2026|6/1/2026", "no time of day"),
        ("Start", "5/1/2026 06:00|6/1/2026 06:00", "more than an hour apart"),
        ("Start", "28/3/2026 06:00|29/3/2026 06:00|30/3/2026 06:00", "more than an hour apart"),
        ("Start", "5/1/2026 06:00|5/1/2026 08:00|5/1/2026 10:00", "more than an hour apart"),
        ("Start", "25/10/2026 00:00|25/10/2026 03:00|25/10/2026 06:00", "more than an hour apart"),
        ("Start;End", "5/1/2026 06:00;6/1/2026 06:00", "do not last one hour"),
        ("Start;End", "5/1/2026 06:00;5/1/2026 06:15", "do not last one hour"),
        ("Start", "5/1/2026 06:00|5/1/2026 06:15", "not on the hour"),
        ("Start", "5/1/2026 06:30|5/1/2026 07:30", "not on the hour"),
        ("Date;Time", "5/1/2026;23:00|5/1/2026;24:00", "end of an hour"),
        ("Date;Time", "5/1/2026;23:00|5/1/2026;00:00|5/1/2026;01:00", "does not change at midnight"),
        ("Date;Hour", "5/1/2026;1|5/1/2026;0|5/1/2026;23", "does not change at midnight"),
        ("Gas day;Hour", "x;1|02:00;5/1/2026", "is not a date"),
        ("Date;Hour", "5/1/2026;1|5/1/2026;2", "clock or of the gas day"),
        ("Gas day;Hour", "5/1/2026;0|5/1/2026;1", "numbered from 1"),
        ("Gas day;Hour", "5/1/2026;6.00|5/1/2026;7.00", "is not a time"),
        ("Date;Time", "5/1/2026;06:00-07:00", "is not a time"),
        ("Time", "06:00|07:00", "the day on which"),
        ("Start (CET)", "5/1/2026 06:00", "summer time"),
        ("Time (end)", "5/1/2026 06:00", "not a known time zone"),
        ("Start", "13/1/2026 06:00|1/14/2026 07:00", "one order"),
    ],
)
def test_what_may_not_be_hours_refuses_the_file(header, times, cause):
    assert cause in refusal(f"Node;{header};kWh", *(f"N;{each};1" for each in times.split("|")))


def test_a_daily_series_among_hourly_ones_refuses_the_file():
    assert "apart" in refusal(HEAD, *NIGHT, *(f"M;{day}/10/2026 06:00;9" for day in (1, 2, 3)))


def test_a_month_first_date_decides_for_the_file():
    readings = read(HEAD, "N;1/12/2026 11:00 PM;1", "N;1/13/2026 12:00 AM;2")
    assert values(readings) == {"01-12 23:00+01": 1, "01-13 00:00+01": 2}


def test_reactive_registers_are_named_as_in_nps_files():
    ways = ("Afname Inductief", "Injectie Capacitief", "inductive injection")
    rows = (f"{EAN};{way};5/1/2026 6:{minute};1" for way in ways for minute in ("00", "15"))
    (block,) = read("EAN;Register;Start;Reactive energy kvarh", *rows).blocks
    assert sorted(block.registers) == ["capacitive injection", "inductive", "inductive injection"]


def test_quarter_hours_of_an_access_point_are_electricity():
    header = "Van (datum);Van (tijdstip);Tot (datum);Tot (tijdstip);EAN-code;Register;Volume;Eenheid"
    rows = [
        f"{start:%d-%m-%Y;%H:%M:%S};{end:%d-%m-%Y;%H:%M:%S};{EAN};{way} {'Dag' if number > 28 else 'Nacht'};{value};kWh"
        for number, (start, end) in enumerate(pairwise(local_times("2026-10-25", 101, 15)))
        for way, value in (("Afname", number), ("Injectie", 1000 + number))
    ]
    for order in (rows, rows[::-1]):
        (block,) = read(header, *order).blocks
        assert block.clock == ELECTRICITY
        by_register = dict(zip(block.registers, block.values["KWH"].tolist(), strict=True))
        assert by_register == {"": list(range(100)), "injection": list(range(1000, 1100))}
    assert "not on the hour" in refusal(header, *(row.replace("kWh", "m³") for row in rows))
    assert "electricity" in refusal(header, f"05-01-2026;06:00;05-01-2026;07:00;{EAN};Afname Dag;1;kWh")
