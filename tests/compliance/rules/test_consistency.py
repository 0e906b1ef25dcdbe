import pytest

from common.faults import BadValue
from compliance.rules.consistency import conflicts, serial_on_line
from tests.compliance.rules.builders import day, in_service, passed, placed, register, revision

SWAP = placed("A", "2010-01-01", "2020-01-01"), placed("C", "2020-01-01")
OTHER = placed("B", "2000-01-01", line="2")


def found(*rows, **options):
    return list(conflicts(register(*rows), **options))


def test_a_swap_or_a_move_on_one_day_is_no_overlap():
    assert found(*SWAP, placed("A", "2020-01-01", at="T")) == []


@pytest.mark.parametrize(
    "earlier", [placed("A", "2010-01-01", "2020-01-02"), placed("A", "2010-01-01"), placed("A", None)]
)
def test_a_line_holds_one_meter_at_a_time(earlier):
    later = placed("C", "2020-01-01")
    (conflict,) = found(later, earlier)
    assert (conflict.facts, conflict.serial, conflict.column) == ((later, earlier), "C", "installed_on")
    assert "A and C overlap on line 1 of station S" in str(conflict.message)


def test_two_meters_that_have_always_stood_on_one_line_overlap():
    assert len(found(placed("A", None, "2020-01-01"), placed("C", None))) == 1


def test_every_placement_within_a_longer_one_is_reported():
    rows = placed("Z", "1990-01-01", "2000-01-01"), placed("A", "2000-01-01")
    rows += placed("B", "2005-01-01", "2006-01-01"), placed("C", "2010-01-01", "2011-01-01")
    assert [[each.serial for each in conflict.facts] for conflict in found(*rows)] == [["B", "A"], ["C", "A"]]


@pytest.mark.parametrize("elsewhere", [{"line": "2"}, {"at": "T"}])
def test_a_meter_stands_on_one_line_at_a_time(elsewhere):
    earlier, later = placed("A", "2010-01-01"), placed("A", "2020-01-01", **elsewhere)
    (conflict,) = found(earlier, later)
    assert (conflict.facts, conflict.column) == ((later, earlier), "serial")


def test_a_meter_placed_twice_on_one_line_is_one_conflict():
    assert len(found(placed("A", "2010-01-01"), placed("A", "2020-01-01"))) == 1


def test_a_conflict_does_not_name_a_station_that_the_reader_may_not_hear_of():
    rows = placed("A", "2010-01-01", at="FAR"), placed("A", "2020-01-01")
    assert "station FAR" in str(found(*rows)[0].message)
    message = str(found(*rows, may_name=lambda code: code == "S")[0].message)
    assert "FAR" not in message
    assert "line 1 of station S" in message


def test_a_meter_without_a_serial_number_may_change_line_but_not_station():
    first = placed("?1", "2010-01-01", "2020-01-01")
    assert found(first, placed("?1", "2020-01-01", line="2")) == []
    (conflict,) = found(first, placed("?1", "2020-01-01", at="T"))
    assert "needs its serial number" in str(conflict.message)


def test_a_meter_without_a_serial_number_may_not_leave_and_come_back():
    first, away = placed("?1", "2010-01-01", "2020-01-01"), placed("?1", "2020-01-01", "2021-01-01", at="T")
    (conflict,) = found(first, away, placed("?1", "2021-01-01"))
    assert conflict.facts == (away, first)


@pytest.mark.parametrize("check", [lambda on: in_service("A", on), passed], ids=["in service", "in series"])
@pytest.mark.parametrize(
    ("on", "refused"), [("2009-12-31", True), ("2010-01-01", False), ("2020-01-01", False), ("2020-01-02", True)]
)
def test_a_check_is_dated_from_the_meters_placement_up_to_and_including_its_removal(check, on, refused):
    seen = [(each.facts, each.serial, each.column) for each in found(*SWAP, OTHER, check(on))]
    assert seen == ([((check(on),), "A", "date")] if refused else [])


def test_bench_work_needs_no_placement():
    assert found(revision("A", "2020-01-01")) == []


@pytest.mark.parametrize("check", [passed("2015-01-01", "2:A", "1:B"), passed("2015-01-01", at="T")])
def test_a_series_check_names_each_meter_on_its_own_line_and_station(check):
    assert [each.serial for each in found(*SWAP, OTHER, check)] == ["A", "B"]


def test_a_meter_that_changes_line_cannot_be_compared_with_itself_that_day():
    check = passed("2020-01-01", "1:A", "2:A")
    (conflict,) = found(SWAP[0], placed("A", "2020-01-01", line="2"), check)
    assert (conflict.facts, conflict.serial, conflict.column) == ((check,), "A", "serial_b")


@pytest.mark.parametrize(("on", "serial"), [("2019-12-31", "A"), ("2020-01-02", "C")])
def test_a_line_stands_for_the_meter_on_it_that_day(on, serial):
    assert serial_on_line(SWAP, "1", day(on)) == serial


def test_a_line_stands_for_its_meter_on_the_day_of_a_removal_without_a_successor():
    assert serial_on_line(SWAP[:1], "1", day("2020-01-01")) == "A"


def test_the_day_of_a_swap_needs_the_serial_number():
    with pytest.raises(BadValue, match="A, C") as raised:
        serial_on_line(SWAP, "1", day("2020-01-01"))
    assert raised.value.code == "swap"


def test_an_empty_line_stands_for_no_meter():
    with pytest.raises(BadValue, match="No meter was standing on line 1 on 2009-12-31"):
        serial_on_line(SWAP, "1", day("2009-12-31"))
