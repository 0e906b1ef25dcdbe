"""Levelling as a pure function. Today is 1 July 2026, and a revision costs 1,000 euro at NORTH and 1,500 at SOUTH.

A lone move goes to 15 December, or the Friday before: the 15th in 2026 to 2028, the 14th in 2029, the 13th in 2030.
"""

from decimal import Decimal

import pytest

from common.faults import Refused
from compliance.planning.forecast.work import Work
from compliance.planning.levelling import proposal
from compliance.planning.levelling.proposal import worth
from compliance.planning.levelling.schedules import Plan
from tests.compliance.planning.levelling.builders import levelled, lone
from tests.compliance.rules.builders import change, day, failed, pair, placed, station


def moves(found):
    return [(each.work.serial, str(each.day), each.days_lost) for each in found.moves]


def over(found):
    return {year: tuple(excess) for own in found.over.values() for year, excess in own.items()}


def test_the_control_that_loses_least_moves_to_the_end_of_the_year_before():
    found = levelled(*lone("A", "2029-09-01"), *lone("B", "2029-01-14"), capacity=1)
    assert (moves(found), over(found), found.lowest) == ([("B", "2028-12-15", 30)], {}, {"capacity": 1})
    assert moves(levelled(*lone("A", "2029-09-01"), *lone("B", "2029-01-14"), capacity=2)) == []


def test_each_move_gets_a_free_working_day_and_loses_the_term_up_to_it():
    rows = [row for at, serial in enumerate("ABCDEFGH") for row in lone(serial, f"2029-01-1{at}")]
    plans, closed = [Plan("P", "P", day("2028-12-14"))], ["2028-12-12"]
    found = levelled(*rows, *lone("P", "2035-01-01"), capacity=5, plans=plans, closed=closed)
    assert moves(found) == [("C", "2028-12-11", 32), ("B", "2028-12-13", 29), ("A", "2028-12-15", 26)]
    assert [str(each.day) for each in found.after[:4]] == ["2028-12-11", "2028-12-13", "2028-12-14", "2028-12-15"]


def test_moves_share_days_only_if_too_few_are_left_and_never_go_into_the_past():
    rows = [row for serial in "ABCDEFGH" for row in lone(serial, "2027-03-01")]
    found = levelled(*rows, budget=4000, on="2026-12-12")
    assert [str(each.day) for each in found.moves] == ["2026-12-14"] * 2 + ["2026-12-15"] * 2


def test_spreading_keeps_a_stations_meters_apart_and_the_bill_with_the_same_party():
    twins = station("T"), placed("T1", "2014-01-10", at="T"), placed("T2", "2014-01-20", at="T", line="2")
    sold = lone("Z", "2029-01-01", dso="SOUTH", changes=[change("2028-12-15", dso="NORTH")])
    late = [row for serial in "KLMN" for row in lone(serial, "2029-12-01")]
    found = levelled(*lone("A", "2029-01-01"), *twins, *sold, *late, capacity=4)
    days = {each.work.serial: str(each.day) for each in found.moves}
    assert (days["A"], days["Z"]) == ("2028-12-15", "2028-12-15")
    assert sorted([days["T1"], days["T2"]]) == ["2028-10-13", "2028-12-14"]


def test_a_full_year_makes_room_by_passing_one_on():
    rows = *lone("A", "2028-01-14"), *lone("B", "2029-01-14"), *lone("C", "2029-09-01")
    assert moves(levelled(*rows, budget=1999)) == [("A", "2027-12-15", 30), ("B", "2028-12-15", 30)]


def test_a_move_brings_the_meters_next_revision_forward_too():
    rows = *lone("A", "2027-01-14"), *lone("B", "2027-09-01")
    found = levelled(*rows, capacity=1, years=15)
    assert [(each.serial, str(each.day)) for each in found.after if each.day.year > 2027] == [("A", "2041-12-15")]
    assert [each.day.year for each in found.before] == [2027, 2027]


def test_a_station_control_that_moves_brings_the_other_meters_revision_forward():
    found = levelled(*pair("2012-01-14"), *lone("C", "2027-09-01"), capacity=1, years=15)
    assert [(each.serial, str(each.day), each.kind) for each in found.after] == [
        ("A", "2026-12-15", "station_control"),
        ("C", "2027-09-01", "meter_control"),
        ("B", "2041-12-15", "station_control"),
    ]


def test_two_meters_of_a_station_are_not_sent_away_together():
    twins = station(), placed("A", "2014-01-10"), placed("B", "2014-01-20", line="2")
    others = *lone("C", "2029-11-01"), *lone("D", "2029-11-01")
    found = levelled(*twins, *others, capacity=2)
    assert sorted(str(each.day) for each in found.moves) == ["2028-10-16", "2028-12-15"]
    assert {each.work.serial for each in found.moves} == {"A", "B"}


def test_only_what_the_payer_bears_or_may_bear_counts_against_a_budget():
    owners = {"A": "tso", "B": "dso", "C": ""}
    rows = [row for serial, owner in owners.items() for row in lone(serial, "2029-01-14", metering_owner=owner)]
    count = {payer: len(levelled(*rows, budget=1000, payer=payer).moves) for payer in ("tso", "dso", "both")}
    assert count == {"tso": 1, "dso": 1, "both": 2}
    assert "B" not in [each[0] for each in moves(levelled(*rows, budget=1000, payer="tso"))]


def test_a_move_never_passes_the_bill_to_another_party():
    sold = lone("A", "2029-01-14", dso="SOUTH", changes=[change("2029-01-01", dso="NORTH")])
    assert [each[0] for each in moves(levelled(*sold, *lone("B", "2029-09-01"), capacity=1))] == ["B"]


def test_overdue_corrective_and_planned_work_stays_and_is_named_as_the_cause():
    found = levelled(*lone("A", "2020-01-01"), *lone("B", "2026-09-01"), *lone("C", "2030-01-01"), budget=1500)
    assert (moves(found), over(found), found.lowest) == ([], {2026: (500, "this_year")}, {"budget": 1000})
    found = levelled(*pair(), failed("2026-11-01"), capacity=1, on="2026-11-02")
    assert (moves(found), over(found)) == ([], {2027: (1, "fixed")})
    plans = [Plan("A", "A", day("2028-03-01")), Plan("S", "", day("2028-04-01"))]
    found = levelled(*lone("A", "2031-01-01"), station(series=True), placed("B", "2015-01-01"), capacity=1, plans=plans)
    assert (moves(found), over(found)) == ([], {2028: (1, "fixed")})


def test_a_plan_after_the_due_date_does_not_put_the_work_off():
    found = levelled(*lone("A", "2029-01-01"), plans=[Plan("A", "A", day("2030-03-01"))])
    assert [str(each.day) for each in found.after] == ["2029-01-01"]


def test_a_year_stays_over_if_those_within_reach_are_full_and_no_other_is_made_to_overflow():
    rows = [row for serial in "ABCD" for row in lone(serial, "2030-01-14")]
    found = levelled(*rows, budget=1400, reach=1)
    assert (len(found.moves), over(found), found.lowest) == (1, {2030: (1600, "no_room")}, {"budget": 2000})


@pytest.mark.parametrize(
    ("on", "done", "limit", "moved"),
    [
        ("2026-01-01", 0, {"capacity": 4}, 4),
        ("2026-07-15", 0, {"capacity": 4}, 2),  # 170 days of the year are left
        ("2026-07-15", 3, {"capacity": 4}, 1),
        ("2026-07-15", 1, {"budget": 4000}, 3),
        ("2026-12-16", 0, {"budget": 4000}, 0),
    ],
)
def test_this_year_has_only_what_is_left_of_it(on, done, limit, moved):
    rows = [row for serial in "ABCDEFGH" for row in lone(serial, "2027-03-01")]
    earlier = [Work(day("2026-01-01"), "X", "meter_control", "X", day("2026-01-01"), "NORTH", "tso", "dso")] * done
    assert len(levelled(*rows, on=on, done=earlier, **limit).moves) == moved


def test_the_lowest_limit_leaves_out_next_year_only_once_nothing_can_move_into_this_one():
    rows = [row for serial in "ABCD" for row in lone(serial, "2027-03-01")] + [*lone("E", "2030-03-01")]
    assert levelled(*rows, on="2026-01-01").lowest == {"budget": 2000, "capacity": 2}
    assert levelled(*rows, on="2026-12-01").lowest == {"budget": 2000, "capacity": 3}
    assert levelled(*rows, on="2026-12-16").lowest == {"budget": 1000, "capacity": 1}


def test_next_year_stays_over_for_lack_of_time_once_this_one_takes_no_moves():
    rows = [row for serial in "ABC" for row in lone(serial, "2027-03-01")]
    causes = [over(levelled(*rows, budget=1000, on=on)) for on in ("2026-12-15", "2026-12-16")]
    assert causes == [{2027: (1000, "no_room")}, {2027: (2000, "too_soon")}]


def test_lost_term_is_worth_its_share_of_15_years():
    assert worth(1461, Decimal(7500)) == 2000


def test_too_many_ways_to_compare_are_refused(monkeypatch):
    monkeypatch.setattr(proposal, "MOST_SCHEDULES", 5)
    assert levelled(*lone("A", "2033-01-01"), reach=4).moves == []
    with pytest.raises(Refused, match="fewer years"):
        levelled(*lone("A", "2033-01-01"), reach=5)
