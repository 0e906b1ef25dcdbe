"""Which work a run takes. Today is 25 December 2026, and the period is March to December 2027."""

from datetime import date

import pytest

from compliance.planning.models import Run
from compliance.planning.runs.choosing import Choice
from compliance.planning.runs.work import Due, Outlook, Subject
from compliance.planning.solver.problem import Rules
from tests.world import TODAY

CHECK, TEST = Subject("101", "series_check"), Subject("101", "instrument_test", "EVC-1")
STATION = {"dso": 2, "region": "Liège", "closed_on": None, "check_months": "Oct-Mar"}
JUNE, MAY, PAST = date(2027, 6, 1), date(2027, 5, 20), date(2026, 12, 21)


def plan(day=MAY, **changes):
    return {"id": 7, "party": 1, "person": 5, "state": "draft", "pinned": False, "date": day} | changes


def due(day=JUNE, plan=None, ahead=0, is_own=True):
    return Due(ahead, day, plan, day < TODAY, is_own, "year")


def chosen(*times, subject=CHECK, station=None, **asked):
    run = Run(**{"party_id": 1, "first": date(2027, 3, 1), "last": date(2027, 12, 31)} | asked)
    return Choice(run, TODAY, Rules()).take_from(Outlook({"101": STATION | (station or {})}, [], {subject: times}))


def outcome(choice):
    return [*("task" for _ in choice.tasks), *("stuck" for _ in choice.stuck), *choice.left.elements()]


@pytest.mark.parametrize(
    ("time", "expected"),
    [
        (due(), ["task"]),
        (due(PAST), ["task"]),
        (due(date(2027, 12, 31)), ["task"]),
        (due(date(2028, 1, 1)), []),
        (due(date(2027, 2, 28)), ["earlier"]),
        (due(plan=plan()), ["task"]),
        (due(plan=plan(PAST)), ["task"]),
        (due(plan=plan(state="declined")), ["task"]),
        (due(plan=plan(date(2027, 2, 26))), ["kept"]),
        (due(plan=plan(pinned=True)), ["kept"]),
        (due(plan=plan(state="proposed")), ["kept"]),
        (due(plan=plan(state="agreed")), ["kept"]),
        (due(plan=plan(PAST, state="agreed")), ["stuck"]),
        (due(plan=plan(state="declined", pinned=True)), ["stuck"]),
        (due(plan=plan(party=2)), ["their_plans"]),
        (due(is_own=False), []),
    ],
)
def test_only_unplanned_work_and_the_partys_loose_plans_are_planned(time, expected):
    assert outcome(chosen(time)) == expected


def test_a_run_keeps_to_its_dso_region_and_technicians():
    assert outcome(chosen(due(), dso_id=2, region="LIEGE")) == ["task"]
    assert outcome(chosen(due(), dso_id=3)) == outcome(chosen(due(), region="Namur")) == []
    assert outcome(chosen(due(plan=plan()), people=[6])) == ["kept"]


def test_the_other_partys_instruments_are_taken_only_if_asked_and_need_no_flow():
    assert outcome(chosen(due(is_own=False), subject=TEST)) == ["their_instruments"]
    (test,) = chosen(due(is_own=False), subject=TEST, every_instrument=True).tasks
    (check,) = chosen(due()).tasks
    assert (test.minutes, test.months, check.minutes, check.months) == (45, set(), 180, {10, 11, 12, 1, 2, 3})


def test_a_declined_day_is_refused_and_nothing_falls_due_at_a_closed_station():
    assert chosen(due(plan=plan(state="declined"))).tasks[0].refused == {MAY}
    assert outcome(chosen(due(), station={"closed_on": JUNE})) == []


def test_the_solver_adds_the_next_check_unless_its_plan_stays_and_then_that_does_not_become_late():
    (task,) = chosen(due(), due(date(2028, 6, 1), ahead=1)).tasks
    assert task.interval == "year"
    (task,) = chosen(due(), due(date(2028, 6, 1), plan(date(2028, 5, 10), state="agreed"), ahead=1)).tasks
    assert (task.interval, max(task.refused)) == ("", date(2027, 5, 9))
